// A valid call, drawn from a seed. Every row of the table of options and of that of arrays has a
// rule here, which gives it a value in some of the calls that can take it.
#pragma once

#include <cweno/by_name.hpp>
#include <functional>
#include <random>
#include <utility>
#include <variant>

#include "tests/reference/call.hpp"

namespace test {

enum class Form { line, masked, columns, remap, transform, shift, flux, box, count };

using OptionValue = std::variant<std::string, double, std::vector<double>>;

struct Draw : reference::Call {
  Draw(unsigned seed, bool is_single);

  // For a failure's message.
  [[nodiscard]] std::string description() const;
  [[nodiscard]] bool is(std::initializer_list<Form> forms) const;

  Form form;
  std::vector<std::pair<std::string, OptionValue>> named_options;  // which give `options`
};

// What the rules work with. The choices that several of them must agree on are made first.
class Drawing {
 public:
  Drawing(Draw& own, unsigned seed);

  int pick(reference::Index count) { return static_cast<int>(random_() % count); }
  bool chance(int one_in) { return pick(one_in) == 0; }
  double between(double low, double high);
  template <class T>
  T one_of(std::vector<T> choices) {
    return choices[pick(std::ssize(choices))];
  }

  // Gives the option whose rule is running this value.
  void set(const OptionValue& value);
  // The same for an input. entry(k) is called in order, and is rounded as the library sees it.
  void give(const reference::Extents& shape, const std::function<double(reference::Index)>& entry,
            bool is_grid = false);
  // The same for an output.
  void want();

  [[nodiscard]] bool is(std::initializer_list<Form> forms) const { return draw.is(forms); }
  [[nodiscard]] bool has_rule(cweno::Boundary wanted) const;
  [[nodiscard]] int ghosts(cweno::Boundary lower, cweno::Boundary upper) const;
  [[nodiscard]] bool projects_a_gas() const;
  [[nodiscard]] bool is_radial() const { return o.geometry != cweno::Geometry::planar; }

  Draw& draw;
  const cweno::Options& o;
  cweno::SchemeInfo scheme{};
  bool by_face = false, has_vectors = false, has_guide = false, has_given_weights = false;
  bool has_float_grids = false;  // for the next grid that is drawn
  bool is_stretched = false, is_paper = false;
  int momenta = 0;
  reference::Extents extents;  // of the averages
  std::string rule;            // the name of the one that is running

 private:
  std::mt19937 random_;
  cweno::NamedOptions named_;
};

// They run in order, so each may look at what those before it have drawn.
using Rules = std::vector<std::pair<std::string, void (*)(Drawing&)>>;
const Rules& option_rules();
const Rules& array_rules();

}  // namespace test
