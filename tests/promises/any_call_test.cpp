// Calls that are drawn from the tables of options and arrays. Each is compared with the reference,
// and then checked against the other promises. CWENO_DRAWS=FIRST,COUNT chooses the seeds.
#include "tests/promises/agreement.hpp"
#include "tests/promises/ways.hpp"

namespace test {
namespace {

using reference::Real;

class Trial {
 public:
  Trial(unsigned seed, bool single)
      : draw_(seed, single), random_(seed), expected_(reference::run(draw_)) {}

  void check(int& ill_conditioned) {
    SCOPED_TRACE(draw_.description());
    outcome_ = run(draw_);
    ASSERT_EQ(outcome_.refusal, "");
    ASSERT_TRUE(matches(draw_, expected_, outcome_.outputs, ill_conditioned));
    check_the_count();
    check_another_way();
    check_an_output_alone();
    check_its_own_shares();
    // These each take one more call, so a draw gets one of them.
    constexpr void (Trial::*others[])() = {&Trial::check_constants,  &Trial::check_negation,
                                           &Trial::check_reflection, &Trial::check_scaling,
                                           &Trial::check_a_nan,      &Trial::check_a_refusal};
    (this->*others[random_() % std::size(others)])();
  }

 private:
  [[nodiscard]] Outcome run(const Draw& draw) const {
    return outcome_of(draw, expected_, Way::blocks).value();
  }

  [[nodiscard]] bool has_fixed_bounds() const {
    const Options& o = draw_.options;
    return o.floor || o.ceiling || !o.floors.empty() || !o.ceilings.empty();
  }
  [[nodiscard]] bool is_scale_free() const {
    return !draw_.options.weights.is_paper && !draw_.options.weights.epsilon;
  }
  static bool has_the_datas_unit(const std::string& name) {
    return name != "theta" && name != "shares" && name != "limited" && name != "covered";
  }

  // The same call on other data. A flux has the unit of the averages.
  [[nodiscard]] Draw with_data(const std::function<Real(Real)>& change) const {
    Draw draw = draw_;
    for (auto& [name, array] : draw.inputs) {
      if (name == "averages" || name == "flux" || name == "guide")
        std::ranges::transform(array.numbers, array.numbers.begin(), change);
    }
    return draw;
  }

  // A cell counts once if an option is about its fields.
  void check_the_count() const {
    if (draw_.is({Form::flux})) return check_the_count_of_faces();
    if (!draw_.has("limited")) return;
    const reference::Array& marks = outcome_.outputs.at("limited");
    const bool has_fields = Reconstructor<double>(draw_.scheme, draw_.options).has_fields() ||
                            draw_.has("guide") || draw_.has("left");
    const bool are_together = draw_.options.gas || draw_.options.shared || draw_.has("guide");
    const Options& o = draw_.options;
    const bool is_short_run =
        (o.boundary == Boundary::one_sided || o.upper_boundary == Boundary::one_sided) &&
        draw_.inputs.at("averages").extents.back() - Index{o.input == Input::nodes} <
            std::max(info(draw_.scheme).order, 5);
    const bool counts_once = draw_.is({Form::line}) && !is_short_run ? has_fields : are_together;
    const std::size_t cells = marks.numbers.size() / (counts_once ? marks.extents[0] : 1);
    std::set<std::size_t> marked;
    for (std::size_t k = 0; k < marks.numbers.size(); ++k) {
      if (marks.numbers[k] != 0) marked.insert(k % cells);
    }
    EXPECT_EQ(outcome_.limited, marked.size());
  }

  // Fluxes have no marks, but the reference has them.
  void check_the_count_of_faces() const {
    Draw marked = draw_;
    marked.outputs.insert("limited");
    const reference::Numbers marks = reference::run(marked).at("limited").numbers;
    EXPECT_GE(outcome_.limited, std::ranges::count(marks, 1));
    EXPECT_LE(outcome_.limited, std::ssize(marks) - std::ranges::count(marks, 0));
  }

  // Promises 3 and 6.
  void check_another_way() {
    std::optional<Outcome> other;
    int way = 0;
    while (!other) {
      way = 1 + static_cast<int>(random_() % (static_cast<int>(Way::count) - 1));
      other = outcome_of(draw_, expected_, Way{way});
    }
    SCOPED_TRACE("way " + std::to_string(way));
    ASSERT_EQ(other->refusal, "");
    EXPECT_TRUE(have_the_same_bits(outcome_.outputs, other->outputs));
    EXPECT_EQ(other->limited.value_or(*outcome_.limited), outcome_.limited);
  }

  // A limit holds at the samples only if they are asked for, and so ties them to the other outputs.
  void check_an_output_alone() {
    const bool has_samples =
        draw_.has("values") || (draw_.is({Form::box}) && draw_.has("remapped"));
    if (draw_.outputs.size() < 2 || (has_samples && reference::asks_for_limits(draw_.options)))
      return;
    Draw alone = draw_;
    const std::string name = *std::next(draw_.outputs.begin(), random_() % draw_.outputs.size());
    const bool is_by_face = draw_.has("below") || draw_.has("above");
    if ((has_samples && name == "limited") || (is_by_face && name != "below" && name != "above"))
      return;
    alone.outputs = {name};
    // So does a gas's default step, which holds where a call is about its faces.
    const auto is_about_faces = [](const Draw& draw) {
      return draw.has("lower") || draw.has("upper") || draw.has("below") || draw.has("above") ||
             !draw.has("coefficients");
    };
    if (draw_.options.gas && !draw_.options.courant &&
        is_about_faces(alone) != is_about_faces(draw_))
      return;
    EXPECT_TRUE(have_the_same_bits(run(alone).outputs, outcome_.outputs)) << "alone";
  }

  void check_its_own_shares() {
    const Options& o = draw_.options;
    if (!draw_.has("shares") || o.shared || draw_.has("guide") ||
        (o.gas && o.gas->characteristic) || (draw_.has("left") && !o.everywhere) ||
        (draw_.has("values") && o.samples.are_parts()))
      return;
    Draw given = draw_;
    given.inputs["weights_from"] = outcome_.outputs.at("shares");
    int unused = 0;
    const Outcome again = run(given);
    ASSERT_EQ(again.refusal, "");
    EXPECT_TRUE(matches(draw_, expected_, again.outputs, unused)) << "with its own shares";
  }

  // Promise 1.
  void check_constants() {
    const Options& o = draw_.options;
    const bool has_walls = std::ranges::any_of(draw_.named_options, [](const auto& option) {
      const auto* text = std::get_if<std::string>(&option.second);
      return option.first.ends_with("odd") || (text && text->find("zero") != std::string::npos);
    });
    if (o.gas || o.totals || o.input == Input::nodes || has_walls || draw_.is({Form::flux})) return;
    Arrays found = run(with_data([](Real) { return 0.3125; })).outputs;
    found.erase("coefficients");
    EXPECT_TRUE(all_hold(found, outcome_.outputs, [](const std::string& name, Real x, Real) {
      return x == 0.3125 || !has_the_datas_unit(name);
    })) << "on constants";
  }

  // Promise 2.
  void check_negation() {
    if (draw_.options.gas || has_fixed_bounds()) return;
    EXPECT_TRUE(all_hold(run(with_data(std::negate())).outputs, outcome_.outputs,
                         [](const std::string& name, Real x, Real y) {
                           return x == (has_the_datas_unit(name) ? -y : y);
                         }))
        << "negated";
  }

  // Promise 2. A reflection negates a gas's normal velocity and field.
  void check_reflection() {
    const Options& o = draw_.options;
    const Index cells = draw_.inputs.at("averages").extents.back();
    if (!draw_.is({Form::line}) || draw_.has("left") || draw_.has("weights_from") ||
        !o.weights.linear.empty() || o.input == Input::nodes || o.geometry != Geometry::planar ||
        (o.gas && has_fixed_bounds()) || cells < 9 || draw_.has("below") || draw_.has("above"))
      return;
    const auto reflect = [&](reference::Array array, bool is_gas) {
      for (Index k = 0, n = array.extents.back(); k < std::ssize(array.numbers); k += n) {
        const std::span row(&array.numbers[k], n);
        std::ranges::reverse(row);
        const Index field = k / n / array.extents[1];
        if (is_gas &&
            (field == 1 + o.gas->normal || (o.gas->magnetic && field == 5 + o.gas->normal)))
          std::ranges::transform(row, row.begin(), std::negate());
      }
      return array;
    };
    Draw plain = draw_;
    plain.outputs = {"lower", "upper"};
    Draw mirrored = plain;
    for (auto& [name, array] : mirrored.inputs) array = reflect(array, o.gas && name == "averages");
    mirrored.options.edges = reversed(o.edges);
    for (double& edge : mirrored.options.edges) edge = -edge;
    if (o.upper_boundary) std::swap(mirrored.options.boundary, *mirrored.options.upper_boundary);
    Extents extents = expected_.begin()->second.extents;
    extents.erase(extents.begin(), extents.end() - 3);
    const Arrays shapes{{"lower", {extents}}, {"upper", {extents}}};
    const Arrays faces = outcome_of(plain, shapes, Way::blocks).value().outputs;
    EXPECT_TRUE(have_the_same_bits(outcome_of(mirrored, shapes, Way::blocks).value().outputs,
                                   {{"lower", reflect(faces.at("upper"), o.gas.has_value())},
                                    {"upper", reflect(faces.at("lower"), o.gas.has_value())}}))
        << "reflected";
  }

  // Promise 4. Slopes and amounts have less headroom, by the factor of a width.
  void check_scaling() {
    const Options& o = draw_.options;
    if (o.gas || has_fixed_bounds() || !is_scale_free() || o.input == Input::nodes || o.totals)
      return;
    const bool is_large = random_() % 2 == 0;
    const Real scale =
        draw_.single ? (is_large ? 0x1p116 : 0x1p-90) : (is_large ? 0x1p1012 : 0x1p-950);
    Arrays found = run(with_data([=](Real x) { return x * scale; })).outputs;
    for (auto& [name, array] : found) {
      for (Real& x : array.numbers) x /= has_the_datas_unit(name) ? scale : 1;
    }
    int unused = 0;
    EXPECT_TRUE(matches(draw_, expected_, found, unused)) << "scaled by " << scale;
  }

  // Promise 5. At a coast, the bounds of a box read cells that its stencil may lack.
  void check_a_nan() {
    Draw spoiled = draw_;
    reference::Array& u = spoiled.inputs.at("averages");
    if (u.numbers.empty() || draw_.options.totals) return;
    const std::size_t cells = u.numbers.size() / u.extents[0];
    const Real value = draw_.is({Form::box}) || random_() % 2 == 0 ? NAN : INFINITY;
    for (std::size_t k = random_() % cells; k < u.numbers.size(); k += cells) u.numbers[k] = value;
    Arrays found = run(spoiled).outputs;
    found.erase("coefficients");  // of which the first stays the cell's own average
    if (draw_.is({Form::box})) {
      if (draw_.options.bounded != false || draw_.options.monotone || draw_.options.gas) return;
      EXPECT_TRUE(all_hold(found, outcome_.outputs, [](const std::string& name, Real x, Real y) {
        return x == y || std::isnan(x) || !has_the_datas_unit(name);
      })) << "with a NaN";
      return;
    }
    const auto is_spoiled_alike = [](const std::string& name, Real x, Real y) {
      return std::isfinite(x) == std::isfinite(y) || !has_the_datas_unit(name);
    };
    EXPECT_TRUE(all_hold(found, reference::run(spoiled), is_spoiled_alike)) << "with " << value;
    EXPECT_TRUE(all_hold(found, outcome_.outputs,
                         [](const std::string& name, Real x, Real y) {
                           return x == y || !std::isfinite(x) || !has_the_datas_unit(name);
                         }))
        << "with " << value;
  }

  // Promise 7.
  void check_a_refusal() {
    Arrays wrong = expected_;
    auto& [name, array] = *wrong.rbegin();
    ++array.extents.front();
    array.numbers.resize(size_of(array.extents));
    const Outcome refused = outcome_of(draw_, wrong, Way::blocks).value();
    EXPECT_NE(refused.refusal.find(" has "), std::string::npos) << name << ": " << refused.refusal;
    EXPECT_TRUE(all_hold(refused.outputs, refused.outputs,
                         [](const std::string& /*name*/, Real x, Real) { return x == unwritten; }));
  }

  Draw draw_;
  std::mt19937 random_;
  Arrays expected_;
  Outcome outcome_;
};

std::pair<unsigned, unsigned> chosen_seeds() {
  unsigned first = 0, count = 3000;
  char comma = 0;
  if (const char* given = std::getenv("CWENO_DRAWS"))
    std::istringstream(given) >> first >> comma >> count;
  return {first, count};
}

}  // namespace

PRECISION_SUITE(AnyCall);

TYPED_TEST(AnyCall, MatchesTheReferenceAndKeepsEveryPromise) {
  constexpr int most_failures = 40;
  const auto [first, count] = chosen_seeds();
  const testing::TestResult& result =
      *testing::UnitTest::GetInstance()->current_test_info()->result();
  int ill_conditioned = 0;
  for (unsigned seed = first; seed < first + count && result.total_part_count() < most_failures;
       ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Trial(seed, sizeof(TypeParam) == sizeof(float)).check(ill_conditioned);
  }
  std::cout << ill_conditioned << " of " << count << " draws were ill-conditioned\n";
  EXPECT_LE(ill_conditioned, 5 + count / 30) << "the wider tolerance must stay the exception";
}

TEST(Draws, HoldEveryOptionAndEveryArray) {
  std::set<std::string> options, arrays;
  for (const OptionInfo& option : all_options()) options.emplace(option.name);
  NamedBlocks<double>().for_each([&](const char* name, const auto&) { arrays.emplace(name); });
  for (unsigned seed = 0; seed < 1000; ++seed) {
    const Draw draw(seed, false);
    for (const auto& option : draw.named_options) options.erase(option.first);
    std::erase_if(arrays, [&](const std::string& name) { return draw.has(name); });
  }
  EXPECT_EQ(options, std::set<std::string>{}) << "these need a rule in option_rules.cpp";
  EXPECT_EQ(arrays, std::set<std::string>{}) << "these need a rule in array_rules.cpp";
}

}  // namespace test
