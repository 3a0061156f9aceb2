#include "checkpoint/field_list.hpp"

#include <gtest/gtest.h>

#include <array>
#include <variant>
#include <vector>

#include <weft/state.hpp>

namespace weft::field_list_test {

struct Branch {
  std::array<std::uint8_t, 3> colour{};
  std::vector<Branch> twigs;

  void fields(auto& visit) {
    visit("colour", colour);
    visit("twigs", twigs);
  }
};

struct Tree : StateOf<Tree> {
  Branch trunk;
  std::variant<float, std::string> label;

  void fields(auto& visit) {
    visit("trunk", trunk);
    visit("label", label);
  }
};

TEST(FieldList, NamesEveryPartOfARecursiveType) {
  EXPECT_EQ(detail::field_list_of(Tree{}),
            "{trunk: {colour: (u8 x 3), twigs: [^2]}, label: variant(f32, text)}");
}

}  // namespace weft::field_list_test
