#include "tests/promises/ways.hpp"

#include <cweno/cweno.h>

namespace test {
namespace {

Layout layout_for(Way way, const std::string& name, std::size_t rank) {
  const bool is_read_along_the_axis =
      name == "averages" || name == "guide" || name == "flux" || (name == "speed" && rank == 3);
  switch (way) {
    case Way::turned_blocks:
      return {.fastest = {4, 3, 2, 1, 0}, .starts_a_page = true};
    case Way::backward_blocks:
      return {.is_backward = true};
    case Way::pencil_across:
      return {.fastest = {1, 0}, .starts_a_page = true};
    case Way::pencil_of_structs:
      return {.fastest = {2, 3, 0}};
    case Way::pencil_backward:
      return {.is_backward = is_read_along_the_axis};
    default:
      return {};
  }
}

bool has_fma(Isa isa) {
  return isa == Isa::avx512 || isa == Isa::avx2 || isa == Isa::neon;
}

// The next path that must give the same bits.
Isa next_of_its_kind(Isa isa) {
  std::vector<Isa> kind = available_isas();
  std::erase_if(kind, [&](Isa other) { return has_fma(other) != has_fma(isa); });
  return kind[(std::ranges::find(kind, isa) - kind.begin() + 1) % kind.size()];
}

template <class T>
class Runner {
 public:
  Runner(const Draw& draw, const reference::Arrays& shapes, Way way) : draw_(draw), way_(way) {
    NamedBlocks<T>().for_each([&]<class Held>(const std::string& name, const Held& block) {
      if (!draw.has(name)) return;
      const bool is_output = draw.outputs.contains(name);
      const reference::Array& array = (is_output ? shapes : draw.inputs).at(name);
      const auto place = [&]<class Own>(Own /*type*/) {
        const Guarded memory(array.extents, sizeof(Own),
                             layout_for(way, name, array.extents.size()));
        for (Index k = 0; k < std::ssize(array.numbers); ++k)
          memory.at<Own>(k) = static_cast<Own>(is_output ? unwritten : array.numbers[k]);
        arrays_.emplace(name, Placed{memory, sizeof(Own)});
      };
      if constexpr (std::is_same_v<Held, GridBlock>)
        draw.in_float.contains(name) ? place(float{}) : place(double{});
      else
        place(std::remove_cvref_t<decltype(*block.data)>{});
    });
    for (const std::string& name : draw.outputs) outcome_.outputs[name] = shapes.at(name);
  }

  std::optional<Outcome> run() {
    if (!(way_ <= Way::backward_blocks ? run_blocks() : run_in_c())) return std::nullopt;
    for (auto& [name, array] : outcome_.outputs) {
      const auto& [memory, size] = arrays_.at(name);
      for (Index k = 0; k < std::ssize(array.numbers); ++k)
        array.numbers[k] =
            size == 1 ? memory.template at<std::uint8_t>(k) : memory.template at<T>(k);
    }
    return outcome_;
  }

 private:
  struct Placed {
    Guarded memory;
    std::size_t size;  // of an element
  };

  [[nodiscard]] bool swaps_lines_and_cells() const {
    return way_ == Way::turned_blocks && !draw_.is({Form::box});
  }
  [[nodiscard]] int axis() const {
    return draw_.is({Form::box}) || swaps_lines_and_cells() ? 1 : 2;
  }

  template <class Element>
  [[nodiscard]] Block<Element> block(const std::string& name) const {
    Block<Element> own = arrays_.at(name).memory.template block<Element>();
    if (const int last = own.rank() - 1; swaps_lines_and_cells() && last > 0) {
      std::swap(own.extents[last], own.extents[last - 1]);
      std::swap(own.strides[last], own.strides[last - 1]);
    }
    return own;
  }

  bool run_blocks() {
    static ThreadPool pool(2);
    Options options = draw_.options;
    if (way_ == Way::backward_blocks) options.isa = next_of_its_kind(options.isa.value());
    const Reconstructor<T> plan(draw_.scheme, options);
    NamedBlocks<T> blocks;
    for (const auto& entry : arrays_) {
      blocks.set(entry.first, [&]<class Held>(Held& held) {
        if constexpr (std::is_same_v<Held, GridBlock>)
          held = draw_.in_float.contains(entry.first) ? GridBlock(block<float>(entry.first))
                                                      : GridBlock(block<double>(entry.first));
        else
          held = block<std::remove_cvref_t<decltype(*held.data)>>(entry.first);
      });
    }
    const auto call = [&] {
      try {
        outcome_.limited = blocks.run(plan, axis(), way_ == Way::turned_blocks ? &pool : nullptr);
      } catch (const std::invalid_argument& error) {
        std::feclearexcept(FE_ALL_EXCEPT);  // of the message's numbers
        outcome_.refusal = error.what();
      }
    };
    way_ == Way::blocks ? call() : on_a_small_stack(call);
    return true;
  }

  void check(int status) {
    if (status != CWENO_OK) outcome_.refusal = cweno_last_error();
  }

  // A gas that has only gamma and its normal can be given with the call, and not with the plan.
  [[nodiscard]] bool gives_the_gas_with_the_call() const {
    const auto& gas = draw_.options.gas;
    return way_ <= Way::c_outputs && gas && !gas->primitive && gas->characteristic &&
           gas->scalars == 0 && gas->positive == IdealGas{}.positive && !draw_.options.courant &&
           !draw_.options.whole_cell;
  }

  bool run_in_c() {
    cweno_options* options = nullptr;
    check(cweno_options_create(&options));
    for (const auto& [name, value] : draw_.named_options) {
      if (gives_the_gas_with_the_call() && (name == "gamma" || name == "normal")) continue;
      if (const auto* text = std::get_if<std::string>(&value))
        check(cweno_options_set_text(options, name.c_str(), text->c_str()));
      if (const auto* number = std::get_if<double>(&value))
        check(cweno_options_set_number(options, name.c_str(), *number));
      if (const auto* list = std::get_if<std::vector<double>>(&value))
        check(cweno_options_set_array(options, name.c_str(), list->data(), list->size()));
    }
    check(cweno_plan_create(&plan_, std::string(info(draw_.scheme).name).c_str(),
                            draw_.single ? CWENO_FLOAT : CWENO_DOUBLE, options));
    cweno_options_destroy(options);
    const bool is_taken = way_ == Way::c_named     ? run_named()
                          : way_ == Way::c_outputs ? run_outputs()
                          : way_ == Way::c_line    ? run_lines()
                                                   : run_pencils();
    cweno_plan_destroy(plan_);
    return is_taken;
  }

  [[nodiscard]] cweno_block c_block(const std::string& name) const {
    if (!draw_.has(name)) return {};
    const Block<char> own = block<char>(name);
    const std::size_t size = arrays_.at(name).size;
    cweno_block made{own.data,
                     size == 1   ? CWENO_BYTE
                     : size == 4 ? CWENO_FLOAT
                                 : CWENO_DOUBLE,
                     own.rank(),
                     {},
                     {}};
    for (int d = 0; d < own.rank(); ++d)
      std::tie(made.extents[d], made.strides[d]) = std::pair{own.extents[d], own.strides[d]};
    return made;
  }

  bool run_named() {
    std::vector<cweno_named_block> blocks;
    for (const auto& entry : arrays_) blocks.push_back({entry.first.c_str(), c_block(entry.first)});
    const IdealGas gas = draw_.options.gas.value_or(IdealGas{});
    std::size_t& limited = outcome_.limited.emplace();
    check(gives_the_gas_with_the_call()
              ? cweno_run_named_gas(plan_, nullptr, axis(), gas.gamma, gas.normal, blocks.data(),
                                    blocks.size(), &limited)
              : cweno_run_named(plan_, nullptr, axis(), blocks.data(), blocks.size(), &limited));
    return true;
  }

  bool run_outputs() {
    if (draw_.inputs.size() > (draw_.has("left") ? 3 : 1)) return false;
    cweno_outputs outputs{};
#define CWENO_PLACE_OUTPUT(name, ...) outputs.name = c_block(#name);
    CWENO_OUTPUTS(CWENO_PLACE_OUTPUT, CWENO_PLACE_OUTPUT)
    const cweno_block u = c_block("averages"), left = c_block("left"), right = c_block("right");
    const IdealGas gas = draw_.options.gas.value_or(IdealGas{});
    check(draw_.has("left")
              ? cweno_characteristic(plan_, nullptr, &u, axis(), &left, &right, &outputs)
          : gives_the_gas_with_the_call()
              ? cweno_ideal_gas(plan_, nullptr, &u, axis(), gas.gamma, gas.normal, &outputs)
              : cweno_run(plan_, nullptr, &u, axis(), &outputs, &outcome_.limited.emplace()));
    return true;
  }

  // The address of an element of an array of a line, or null if the call lacks that array.
  template <class Element = T>
  [[nodiscard]] Element* at(const std::string& name, Index line, Index cell,
                            Index field = 0) const {
    if (!draw_.has(name)) return nullptr;
    return block<Element>(name).data + cell * stride(name, 0) + line * stride(name, 1) +
           field * stride(name, 2);
  }

  // Dimensions count from the last here.
  [[nodiscard]] Index stride(const std::string& name, int dimension) const {
    const Block<char> own = block<char>(name);
    const int d = own.rank() - 1 - dimension;
    return d < 0 || (name == "speed" && dimension > 0 && own.extents[d] == 1) ? 0 : own.strides[d];
  }

  [[nodiscard]] bool has_only_faces() const {
    return draw_.inputs.size() == 1 && std::ranges::all_of(draw_.outputs, [](const auto& name) {
             return name == "lower" || name == "upper";
           });
  }

  bool run_lines() {
    const Extents& extents = draw_.inputs.at("averages").extents;
    if (!has_only_faces() || draw_.outputs.size() < 2 || draw_.options.input == Input::nodes ||
        (extents[0] > 1 && cweno_plan_has_fields(plan_) == 1))
      return false;
    for (Index k = 0; k < extents[0] * extents[1]; ++k) {
      const auto row = [&](const char* name) {
        return at(name, k % extents[1], 0, k / extents[1]);
      };
      if constexpr (sizeof(T) == sizeof(double))
        check(cweno_faces(plan_, nullptr, row("averages"), extents[2], row("lower"), row("upper")));
      else
        check(cweno_faces_float(plan_, nullptr, row("averages"), extents[2], row("lower"),
                                row("upper")));
    }
    return true;
  }

  bool run_pencils() {
    if (!draw_.is({Form::line, Form::flux}) || draw_.has("below") || draw_.has("above"))
      return false;
    const auto& [output, shape] = *outcome_.outputs.begin();
    const Extents& extents = draw_.inputs.at("averages").extents;
    const Index guides = draw_.has("guide") ? draw_.inputs.at("guide").extents[0] : 0;
    const bool by_struct = way_ == Way::pencil_of_structs;
    if (size_of(shape.extents) == 0 ||
        (by_struct && (extents[0] == 1 || (guides != 0 && guides != extents[0]))))
      return false;
    const cweno_pencil_shape common{.cells = shape.extents.back(),
                                    .fields = extents[0],
                                    .stencil_stride = stride("averages", 0),
                                    .field_stride = stride("averages", 2),
                                    .output_stride = stride(output, 2),
                                    .axis_cells = 0,
                                    .guides = static_cast<int>(guides),
                                    .eigenvectors = draw_.has("left"),
                                    .face_stride = by_struct ? extents[0] : 1,
                                    .speed_stride = 0};
    const bool is_taken =
        draw_.is({Form::flux}) ? run_flux_pencil(common) : run_face_pencil(common);
    cweno_pencil_destroy(pencil_);
    return is_taken;
  }

  bool run_flux_pencil(cweno_pencil_shape shape) {
    if (way_ == Way::pencil_across || way_ == Way::pencil_of_arrays || --shape.cells == 0)
      return false;
    if (draw_.has("speed") &&
        (stride("speed", 2) == 0 || stride("speed", 2) != shape.field_stride)) {
      if (stride("speed", 2) != 0) return false;  // it is not laid out as the values are
      shape.speed_stride = stride("speed", 0);
    }
    check(cweno_flux_pencil_create(&pencil_, plan_, &shape));
    const Index first = cweno_plan_ghosts(plan_) == 0 ? 0 : cweno_plan_ghosts(plan_) + 1;
    outcome_.limited = 0;
    for (Index line = 0; line < draw_.inputs.at("averages").extents[1] && pencil_ != nullptr;
         ++line) {
      if (draw_.has("left")) spoil_unread_eigenvectors(line, first, shape.cells + 1);
      *outcome_.limited += cweno_pencil_fluxes(
          pencil_, at("averages", line, first), at("fluxes", line, 0), at("flux", line, first),
          at("speed", line, first), at("left", line, 0), at("right", line, 0), -1);
    }
    return true;
  }

  // A host need compute the eigenvectors only where the pencil says so.
  void spoil_unread_eigenvectors(Index line, Index first, Index faces) const {
    std::vector<unsigned char> unresolved(faces, 2);
    const std::size_t count =
        cweno_pencil_unresolved(pencil_, at("averages", line, first), unresolved.data(),
                                at("flux", line, first), at("speed", line, first), -1);
    EXPECT_EQ(count, std::ranges::count(unresolved, 1));
    const Index fields = draw_.inputs.at("averages").extents[0];
    for (Index k = 0; k < faces * fields * fields; ++k) {
      if (unresolved[k % faces] != 0) continue;
      for (const char* name : {"left", "right"})
        at(name, line, k % faces, k / faces % fields)[k / faces / fields * stride(name, 3)] = NAN;
    }
  }

  bool run_face_pencil(cweno_pencil_shape shape) {
    const Extents& extents = draw_.inputs.at("averages").extents;
    const Options& o = draw_.options;
    const bool has_nodes = o.input == Input::nodes, is_across = way_ == Way::pencil_across;
    const Index cells = shape.cells, lines = extents[1];
    const bool is_one_sided =
        o.boundary == Boundary::one_sided || o.upper_boundary == Boundary::one_sided;
    if ((is_one_sided && extents[2] < std::max(info(draw_.scheme).order, 5)) ||
        (has_nodes && cweno_plan_ghosts(plan_) * cweno_plan_upper_ghosts(plan_) == 0) ||
        (is_across && lines == 1) || (way_ == Way::pencil_of_arrays && !has_only_faces()))
      return false;
    shape.axis_cells = extents[2] - has_nodes;
    if (is_across) shape.cells = lines;
    check(cweno_pencil_create(&pencil_, plan_, &shape));
    if (pencil_ == nullptr) return true;
    for (Index i = 0; i < cells && is_across; ++i) run_row(0, i, -1);
    for (Index line = 0; line < lines && !is_across; ++line) {
      const Index cut = (line + cells) * 5 % (cells + 1);
      run_row(line, 0, cut);
      if (cut < cells) run_row(line, cut, cells - cut);
    }
    return true;
  }

  void run_row(Index line, Index cell, Index count) const {
    const Index position = cell + cweno_plan_ghosts(plan_);
    const auto each_field = [&](const char* name, Index first) {
      std::vector<T*> rows;
      for (Index f = 0; f < draw_.inputs.at("averages").extents[0] && draw_.has(name); ++f)
        rows.push_back(at(name, line, first, f));
      return rows;
    };
    if (way_ == Way::pencil_of_arrays) {
      const auto u = each_field("averages", position), lower = each_field("lower", cell),
                 upper = each_field("upper", cell);
      if constexpr (sizeof(T) == sizeof(double))
        cweno_pencil_fields(pencil_, u.data(), lower.data(), upper.data(), count, position);
      else
        cweno_pencil_fields_float(pencil_, u.data(), lower.data(), upper.data(), count, position);
      return;
    }
    void* slots[CWENO_WEIGHTS_FROM + 1]{};
#define CWENO_PLACE_RESULT(name, NAME, element, ...) \
  slots[CWENO_##NAME] = at<typename detail::Elements<T>::element>(#name, line, cell);
    CWENO_OUTPUTS(CWENO_PLACE_RESULT, CWENO_SKIP)
    slots[CWENO_AVERAGES] = at("averages", line, position);
    slots[CWENO_GUIDE] = at("guide", line, position);
    slots[CWENO_LEFT] = at("left", line, cell);
    slots[CWENO_RIGHT] = at("right", line, cell);
    slots[CWENO_WEIGHTS_FROM] = at("weights_from", line, cell);
    cweno_pencil_run(pencil_, slots, std::size(slots), count, position);
  }

  const Draw& draw_;
  Way way_;
  std::map<std::string, Placed> arrays_;
  Outcome outcome_;
  cweno_plan* plan_ = nullptr;
  cweno_pencil* pencil_ = nullptr;
};

}  // namespace

std::optional<Outcome> outcome_of(const Draw& draw, const reference::Arrays& shapes, Way way) {
  return draw.single ? Runner<float>(draw, shapes, way).run()
                     : Runner<double>(draw, shapes, way).run();
}

}  // namespace test
