// Pencils of a gas and of plain fields, with either face, both or neither, and of any length.
#include "tests/promises/guards.hpp"

namespace test {
namespace {

template <class T>
void check_faces(const Reconstructor<T>& r, Index fields, Index cells) {
  const Index pitch = cells + 2 * r.radius();
  std::vector<T> u = mixed_data<T>(fields * pitch);
  for (Index k = 0; k < 5 * pitch; ++k) u[k] += k < pitch ? 2 : k < 4 * pitch ? 0 : 9;
  const Pencil<T> row(r, {.cells = cells, .fields = fields, .field_stride = pitch});
  const Extents extents{fields, cells};
  const auto call = [&](const Guarded* lower, const Guarded* upper) {
    std::size_t limited = 0;
    on_a_small_stack([&] {
      limited = row(&u[r.radius()], lower != nullptr ? lower->block<T>().data : nullptr,
                    upper != nullptr ? upper->block<T>().data : nullptr);
    });
    return limited;
  };
  const auto face = [&] { return Guarded(extents, sizeof(T)); };
  const Guarded lower = face(), upper = face(), lower_alone = face(), upper_alone = face();
  const std::size_t limited = call(&lower, &upper);
  EXPECT_EQ(call(&lower_alone, nullptr), limited);
  EXPECT_EQ(call(nullptr, &upper_alone), limited);
  EXPECT_EQ(call(nullptr, nullptr), limited);
  for (Index k = 0; k < fields * cells; ++k) {
    ASSERT_EQ(lower_alone.at<T>(k), lower.at<T>(k)) << k;
    ASSERT_EQ(upper_alone.at<T>(k), upper.at<T>(k)) << k;
  }
}

}  // namespace

PRECISION_SUITE(AnyPencil);

TYPED_TEST(AnyPencil, GivesOneFaceAsItGivesBoth) {
  const IdealGas gas{.scalars = 7};
  for (const Isa isa : available_isas()) {
    for (const Index cells : {1, 3, 18, 57, 1201}) {
      for (const SchemeInfo& scheme : all_schemes()) {
        SCOPED_TRACE(testing::Message() << name(isa) << ", " << scheme.name << ", " << cells);
        check_faces(Reconstructor<TypeParam>(scheme.scheme, {.isa = isa}), 5, cells);
      }
      for (Options options : {Options{.gas = gas}, {.monotone = true}, {.shared = true}}) {
        options.isa = isa;
        check_faces(Reconstructor<TypeParam>(Scheme::lean7, options), 12, cells);
      }
    }
  }
}

// The wide paths take such a row in place, and pad it only if its data have to be scaled.
TYPED_TEST(AnyPencil, GivesAShortRowTheBitsOfALongOne) {
  using T = TypeParam;
  const T far = std::pow(std::numeric_limits<T>::max(), T{0.7});
  constexpr Index n = 160;
  for (const Isa isa : available_isas()) {
    for (const SchemeInfo& scheme : all_schemes()) {
      const Reconstructor<T> r(scheme.scheme, {.isa = isa});
      for (const T unit : {T{1}, far, 1 / far}) {
        std::vector<T> u = mixed_data<T>(n + 2 * r.radius()), lower(n), upper(n);
        for (Index i = 0; i < std::ssize(u); ++i) u[i] = unit * (i < n / 4 ? T(i * i) : u[i]);
        r.faces(u, lower, upper);
        for (Index cells = 1; cells < 16; ++cells) {
          // Three fields, from far apart in the line.
          const Index pitch = cells + 2 * r.radius(), apart = 70;
          const Guarded rows({3, pitch}, sizeof(T)), faces({2, 3, cells}, sizeof(T));
          for (Index k = 0; k < 3 * pitch; ++k) rows.at<T>(k) = u[k / pitch * apart + k % pitch];
          Pencil<T>(r, {.cells = cells, .fields = 3, .field_stride = pitch})(
              &rows.at<T>(r.radius()), &faces.at<T>(0), &faces.at<T>(3 * cells));
          for (Index k = 0; k < 3 * cells; ++k) {
            const Index i = k / cells * apart + k % cells;
            ASSERT_EQ(std::pair(faces.at<T>(k), faces.at<T>(3 * cells + k)),
                      std::pair(lower[i], upper[i]))
                << name(isa) << ", " << scheme.name << ", " << unit << ", " << k << " of " << cells;
          }
        }
      }
    }
  }
}

}  // namespace test
