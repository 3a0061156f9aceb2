#pragma once

#include <string>

namespace weft::test {

// A path inside the checkout.
std::string source_path(const std::string& relative);
// A path inside the build folder, such as "bin/weft".
std::string build_path(const std::string& relative);
// A path inside the folder of other people's data beside the checkout; empty if it is absent.
std::string shared_path(const std::string& relative);

}  // namespace weft::test
