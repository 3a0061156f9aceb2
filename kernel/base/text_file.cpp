#include <weft/text_file.hpp>

#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>
#include <utility>

#include <fmt/format.h>
#include <weft/types.hpp>

#include "base/encoding.hpp"

namespace weft {
namespace {

[[noreturn]] void refuse_unreadable(const std::string& path) {
  throw InputError(
      fmt::format("{}: cannot be read: {}", path, std::generic_category().message(errno)));
}

[[noreturn]] void refuse_too_large(const std::string& path, std::size_t limit) {
  constexpr std::size_t mebibyte = 1 << 20;
  const bool round = limit % mebibyte == 0;
  throw InputError(fmt::format("{}: is larger than the limit of {} {}", path,
                               round ? limit / mebibyte : limit, round ? "MiB" : "bytes"));
}

std::string read_file_bytes(const std::string& path, std::size_t limit) {
  if (path.empty()) throw InputError("a file's name is empty");
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rbe"), close);
  struct stat status {};
  if (!file || fstat(fileno(file.get()), &status) != 0) refuse_unreadable(path);
  if (S_ISDIR(status.st_mode)) throw InputError(path + ": is a folder, not a file");

  // A pipe has no size, so the limit is checked while reading too.
  const auto size = static_cast<std::size_t>(S_ISREG(status.st_mode) ? status.st_size : 0);
  if (size > limit) refuse_too_large(path, limit);
  std::string bytes;
  bytes.reserve(size);
  std::string block(std::size_t{1} << 16, '\0');
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    if (count > limit - bytes.size()) refuse_too_large(path, limit);
    bytes.append(block, 0, count);
    // No encoding of text has 8 zero bytes in a row, so stop reading: decoding will refuse the
    // file.
    if (bytes.size() == count && bytes.find(std::string(8, '\0')) != std::string::npos) break;
  }
  if (std::ferror(file.get()) != 0) refuse_unreadable(path);
  return bytes;
}

}  // namespace

TextFile::TextFile(const std::string& path, std::size_t max_bytes)
    : TextFile(from_bytes(path, read_file_bytes(path, max_bytes))) {}

TextFile TextFile::from_bytes(std::string name, std::string bytes) {
  TextFile file;
  file.name_ = std::move(name);
  try {
    file.text_ = detail::decode_text(std::move(bytes));
  } catch (const detail::EncodingFault& fault) {
    file.fail(fault.line, fault.reason);
  }
  return file;
}

bool TextFile::next_line(std::string_view& line) {
  if (offset_ >= text_.size()) return false;
  const std::size_t end = std::min(text_.find('\n', offset_), text_.size());
  line = text().substr(offset_, end - offset_);
  offset_ = end + 1;
  ++line_number_;
  return true;
}

void TextFile::fail(std::size_t line, std::string_view reason) const {
  if (line == 0) throw InputError(fmt::format("{}: {}", name_, reason));
  throw InputError(fmt::format("{}:{}: {}", name_, line, reason));
}

}  // namespace weft
