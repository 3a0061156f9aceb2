#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include <weft/types.hpp>

namespace weft::models::epidemic {

// The most people that a file may announce. It keeps a wrong size from claiming gigabytes.
inline std::size_t most_people(std::string_view text) { return 10'000'000 + text.size(); }

// Gives each distinct id of a file a number.
class Roster {
 public:
  // Unless `exact`, ids are compared as `canonical`. Ids that are numbers below `small` are looked
  // up in an array, which is much faster than hashing them.
  Roster(bool exact, std::size_t small) : exact_(exact), small_(small) {}

  // Numbers are given in order of first appearance.
  ObjectId enrol(std::string_view id);

  std::size_t size() const { return spellings_.size(); }
  // How the person was first written.
  std::string_view spelling(ObjectId person) const { return spellings_[person]; }
  // Everyone's first spelling, by number.
  std::vector<std::string> ids() const { return {spellings_.begin(), spellings_.end()}; }

 private:
  bool exact_;
  std::size_t small_;
  std::vector<std::string_view> spellings_;
  // Both hold a person's number plus 1, so that 0 means nobody yet.
  std::vector<ObjectId> by_number_;
  std::unordered_map<std::string, ObjectId> by_name_;
};

}  // namespace weft::models::epidemic
