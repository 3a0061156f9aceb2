#include "checkpoint/block_file.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include <fmt/format.h>
#include <weft/detail/bytes.hpp>
#include <weft/types.hpp>

#include "checkpoint/crc.hpp"

namespace weft::detail {
namespace {

constexpr std::string_view checkpoint_signature = "WEFTCKPT";
constexpr std::uint32_t latest_checkpoint_version = 2;

template <class Plain>
std::span<const std::byte> bytes_of_plain(const Plain& value) {
  return std::as_bytes(std::span(&value, 1));
}

// The file that the finished draft is renamed to: the target of `path` if that is a link. A device
// or a folder is refused.
std::string replaceable_file(const std::string& path) {
  std::error_code error;
  const std::filesystem::file_status status = std::filesystem::status(path, error);
  if (!std::filesystem::exists(status)) return path;
  if (!std::filesystem::is_regular_file(status)) {
    throw InputError(fmt::format("{}: cannot be written: it is not a regular file", path));
  }
  const std::filesystem::path target = std::filesystem::canonical(path, error);
  return error ? path : target.string();
}

}  // namespace

BlockWriter::BlockWriter(const std::string& path, std::uint32_t version)
    : path_(replaceable_file(path)), draft_path_(draft_path_of(path_)), draft_(draft_path_) {
  draft_.append(checkpoint_signature);
  put(bytes_of_plain(version));
}

BlockWriter::~BlockWriter() {
  if (!draft_path_.empty()) unlink(draft_path_.c_str());
}

void BlockWriter::put(std::span<const std::byte> bytes) {
  draft_.append({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
}

void BlockWriter::put_checked(std::span<const std::byte> bytes) {
  crc_ = extend_crc(crc_, bytes);
  put(bytes);
  put(bytes_of_plain(crc_));
}

void BlockWriter::add(std::span<const std::byte> block) {
  put_checked(bytes_of_plain(std::uint64_t{block.size()}));
  put_checked(block);
  draft_.flush();
}

void BlockWriter::commit() {
  put_checked(bytes_of_plain(std::uint64_t{0}));
  draft_.sync();
  draft_.close();
  std::error_code error;
  std::filesystem::rename(draft_path_, path_, error);
  if (error) throw RunError(fmt::format("{}: cannot be written: {}", path_, error.message()));
  draft_path_.clear();
  sync_folder_of(path_);
}

CheckpointLock::CheckpointLock(const std::string& path) : lock_(replaceable_file(path)) {
  const BlockWriter trial(path);
}

BlockReader::BlockReader(std::string path)
    : path_(std::move(path)), source_(path_, std::ios::binary) {
  std::array<char, checkpoint_signature.size()> start{};
  if (source_.is_open()) source_.read(start.data(), start.size());
  if (!source_.is_open() || source_.bad()) {
    refuse("cannot be read: " + std::generic_category().message(errno));
  }
  offset_ = static_cast<std::uint64_t>(source_.gcount());
  if (!checkpoint_signature.starts_with(std::string_view(start.data(), offset_))) {
    refuse("is not a Weft checkpoint");
  }
  version_ = Reader(take(4)).get<std::uint32_t>();
  if (version_ < 1 || version_ > latest_checkpoint_version) {
    refuse(
        fmt::format("has format version {}, but this release reads only versions 1 to {}; it is "
                    "damaged, or needs a later release",
                    version_, latest_checkpoint_version));
  }
}

// The buffer grows only as bytes arrive, whatever size the file claims.
std::span<const std::byte> BlockReader::take(std::uint64_t size) {
  for (buffer_.clear(); buffer_.size() < size;) {
    const std::size_t count = std::min<std::uint64_t>(size - buffer_.size(), 1 << 20);
    buffer_.resize(buffer_.size() + count);
    source_.read(reinterpret_cast<char*>(&buffer_[buffer_.size() - count]),
                 static_cast<std::streamsize>(count));
    offset_ += static_cast<std::uint64_t>(source_.gcount());
    if (source_.bad()) refuse("cannot be read: " + std::generic_category().message(errno));
    if (source_.fail()) refuse(fmt::format("is truncated: it ends after {} bytes", offset_));
  }
  return buffer_;
}

std::span<const std::byte> BlockReader::take_checked(std::uint64_t size) {
  if (size > INT64_MAX) refuse_as_damaged("a block is longer than any file");
  const std::uint64_t start = offset_;
  Reader reader(take(size + sizeof crc_));
  const std::span<const std::byte> bytes = reader.take(size);
  crc_ = extend_crc(crc_, bytes);
  if (reader.get<std::uint32_t>() != crc_) {
    refuse_as_damaged(
        fmt::format("bytes {} to {} do not match their checksum", start, offset_ - 1));
  }
  return bytes;
}

std::span<const std::byte> BlockReader::next() {
  const auto size = Reader(take_checked(sizeof(std::uint64_t))).get<std::uint64_t>();
  if (size != 0) return take_checked(size);
  if (source_.peek() != std::ifstream::traits_type::eof()) {
    refuse_as_damaged("something follows its end");
  }
  return {};
}

void BlockReader::refuse(std::string_view reason) const {
  throw InputError(fmt::format("{}: {}", path_, reason));
}

void BlockReader::refuse_as_damaged(std::string_view reason) const {
  refuse(fmt::format("is damaged: {}", reason));
}

}  // namespace weft::detail
