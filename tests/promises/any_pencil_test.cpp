// Pencils of a gas and of plain fields, with either face, both or neither, on a small stack.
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
  const auto face = [&] { return Guarded(extents, sizeof(T), false); };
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
    for (const Index cells : {1, 3, 18, 1201}) {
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

}  // namespace test
