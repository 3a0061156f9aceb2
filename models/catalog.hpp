#pragma once

#include <memory>
#include <span>
#include <string_view>

#include <weft/model.hpp>

namespace weft::models {

struct Entry {
  std::string_view name;
  std::string_view summary;
  std::unique_ptr<Model> (*make)();
};

// The models that the weft program comes with.
std::span<const Entry> catalog();

}  // namespace weft::models
