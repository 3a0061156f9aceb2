#pragma once

#include <string>

namespace weft::detail {

// `path` itself, unless it starts with "config/", does not exist, and names an example that was
// installed with this program. In that case, says so on standard error and gives the example's.
std::string or_installed_example(const std::string& path);

}  // namespace weft::detail
