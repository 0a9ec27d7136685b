// Implements NamedOptions and all_options of cweno/by_name.hpp, from the table of
// cweno/options.hpp. The bindings and the command set every option through this.
#include <algorithm>
#include <climits>
#include <cmath>

#include "cweno/by_name.hpp"

namespace cweno {
namespace {

using detail::misuse;
using enum OptionInfo::Type;
using enum OptionInfo::Topic;

// The text or the numbers that were given for an option, once `apply` has checked their form. The
// statements in the table of options call its methods.
struct Value {
  const char* name = nullptr;
  std::string_view text{};
  std::span<const double> numbers{};

  [[nodiscard]] int whole(std::size_t k = 0) const { return static_cast<int>(numbers[k]); }
  [[nodiscard]] std::vector<double> list() const { return {numbers.begin(), numbers.end()}; }
  [[nodiscard]] int among(const std::vector<std::string_view>& choices) const {
    return detail::index_named(name, text, choices);
  }

  // Each overload of `to` converts the value to one type of member, and assigns it.
  template <class T>
  requires std::is_arithmetic_v<T>
  void to(T& number) const { number = static_cast<T>(numbers[0]); }
  template <class T>
  void to(std::optional<T>& optional) const {
    T converted{};
    to(converted);
    optional = converted;
  }
  template <class T>
  void to(std::vector<T>& all) const {
    all.assign(numbers.begin(), numbers.end());
  }
  void to(Isa& isa) const { isa = isa_named(text); }
  void to(Boundary& rule) const { rule = boundary_named(text); }
  void to(Input& input) const { input = Input{among({"averages", "points", "nodes"})}; }
  void to(Geometry& geometry) const {
    geometry = Geometry{among({"planar", "cylindrical", "spherical"})};
  }

  // The text has a rule or LOWER/UPPER for each axis, as in "periodic,mirror/extend". Without a
  // slash, find gives npos, and npos + 1 is 0, so both ends get the whole word.
  void to(std::vector<AxisRules>& all) const {
    std::vector<AxisRules> rules;
    for (std::size_t from = 0; from <= text.size();) {
      const std::string_view pair = text.substr(from, text.find(',', from) - from);
      rules.push_back({boundary_named(pair.substr(0, pair.find('/'))),
                       boundary_named(pair.substr(pair.find('/') + 1))});
      from += pair.size() + 1;
    }
    all = rules;
  }

  void to(std::vector<AxisField>& pairs) const {
    if (numbers.size() % 2 != 0) misuse(name, " has an odd count, but must hold pairs");
    pairs.clear();
    for (std::size_t k = 0; k < numbers.size(); k += 2) pairs.push_back({whole(k), whole(k + 1)});
  }
};

struct Option {
  OptionInfo info;
  void (*set)(Options&, Value);
};

IdealGas& gas_of(Options& options) {
  return options.gas ? *options.gas : options.gas.emplace();
}

#define CWENO_PART(name, takes, topic, help, statement) \
  {{#name, takes, topic, help}, [](Options& o, Value v) { statement; }},
#define CWENO_MEMBER(name, takes, topic, help, Type, initial) \
  CWENO_PART(name, takes, topic, help, v.to(o.name))
constexpr Option table[] = {CWENO_OPTIONS(CWENO_MEMBER, CWENO_SKIP, CWENO_PART)};

// Each of these options says what the samples are, so only one may be set.
constexpr std::string_view kinds_of_samples[] = {"at",         "gauss",     "parts",
                                                 "axis_parts", "positions", "face_gauss"};

constexpr int option_count = std::size(table);
static_assert(option_count <= 64, "NamedOptions keeps one bit for each");

template <class Member>
constexpr auto column(Member member) {
  std::array<decltype(member(table[0])), option_count> all{};
  for (int k = 0; k < option_count; ++k) all[k] = member(table[k]);
  return all;
}

constexpr auto infos = column([](const Option& option) { return option.info; });
constexpr auto names = column([](const Option& option) { return option.info.name; });

constexpr std::string_view form_of(OptionInfo::Type type) {
  return type == text                                           ? "text"
         : type == numbers || type == wholes || type == indices ? "a list"
                                                                : "one number";
}

// Checks a value of the given form and sets the option. Bit k of `given` says that row k of the
// table has been set.
void apply(std::string_view name, OptionInfo::Type form, Value value, Options& options,
           std::uint64_t& given) {
  const int row = detail::index_named("name", name, names);
  const auto& [info, set] = table[row];
  value.name = info.name.data();
  const auto is_samples = [](std::string_view option) {
    return std::ranges::count(kinds_of_samples, option) > 0;
  };
  if (form_of(form) != form_of(info.type))
    misuse(name, " is given ", form_of(form), ", but takes ", form_of(info.type));
  if (form == numbers && value.numbers.empty()) misuse(name, " is empty, but must hold a number");
  for (const double x : value.numbers) {
    if (info.type == flag && x != 0 && x != 1) misuse(name, " is ", x, ", but must be 0 or 1");
    if (info.type == number || info.type == numbers) continue;
    if (x != std::floor(x)) misuse(name, " is ", x, ", but must be a whole number");
    if (std::abs(x) > INT_MAX)
      misuse(name, " is ", x, ", but must be at most ",
             is_samples(name) ? Samples::max_count : INT_MAX, " in size");
  }
  for (int other = 0; other < option_count && is_samples(name); ++other) {
    if (other != row && (given >> other & 1U) != 0 && is_samples(names[other]))
      misuse(names[other], " and ", name, " are both set, but a plan takes one of them");
  }
  set(options, value);
  given |= std::uint64_t{1} << row;
}

}  // namespace

std::span<const OptionInfo> all_options() {
  return infos;
}

void NamedOptions::set(std::string_view name, std::string_view text) {
  apply(name, OptionInfo::Type::text, {.text = text}, options_, given_);
}

void NamedOptions::set(std::string_view name, double number) {
  apply(name, OptionInfo::Type::number, {.numbers{&number, 1}}, options_, given_);
}

void NamedOptions::set(std::string_view name, std::span<const double> numbers) {
  apply(name, OptionInfo::Type::numbers, {.numbers = numbers}, options_, given_);
}

}  // namespace cweno
