#include "epidemic/graph_files/roster.hpp"

#include "epidemic/graph_files/spelling.hpp"

namespace weft::models::epidemic {

ObjectId Roster::enrol(std::string_view id) {
  std::optional<std::uint64_t> number;
  std::string name;
  if (exact_) {
    name = id;
  } else if (number = whole_number(id); !number || *number >= small_) {
    name = canonical(id);
    number = whole_number(name);
  }
  const bool is_small = number && *number < small_;
  if (is_small && *number >= by_number_.size()) by_number_.resize(*number + 1);
  ObjectId& entry = is_small ? by_number_[*number] : by_name_[std::move(name)];
  if (entry == 0) {
    spellings_.push_back(id);
    entry = static_cast<ObjectId>(spellings_.size());
  }
  return entry - 1;
}

}  // namespace weft::models::epidemic
