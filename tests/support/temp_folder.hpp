#pragma once

#include <string>
#include <string_view>

namespace weft::test {

// A new, empty folder that is removed with its contents.
class TempFolder {
 public:
  TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;
  ~TempFolder();

  // The folder's own absolute path, or that of `name` in it.
  std::string path(const std::string& name = {}) const;
  // Writes a file, making the folders above it, and returns its path.
  std::string write(const std::string& name, std::string_view bytes) const;
  std::string read(const std::string& name) const;
  bool has(const std::string& name) const;

 private:
  std::string path_;
};

// A file's bytes. Throws if it cannot be read.
std::string read_file(const std::string& path);

}  // namespace weft::test
