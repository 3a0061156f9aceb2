// The outer layer of a checkpoint: a signature, a version, and checksummed blocks of bytes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <fstream>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/output_file.hpp"
#include "base/path_lock.hpp"

namespace weft::detail {

// The draft is the file in which a checkpoint is written until it is complete.
inline std::string draft_path_of(const std::string& path) { return path + ".part"; }

// Writes a draft beside `path`, so that `path` keeps its old contents until commit(). Failing to
// write is a RunError.
class BlockWriter {
 public:
  // Throws InputError if `path` cannot be replaced.
  explicit BlockWriter(const std::string& path, std::uint32_t version = 1);
  BlockWriter(const BlockWriter&) = delete;
  ~BlockWriter();

  // `block` is not empty.
  void add(std::span<const std::byte> block);
  // Ends the draft, syncs it to the disk and renames it to `path`.
  void commit();

 private:
  void put(std::span<const std::byte> bytes);
  void put_checked(std::span<const std::byte> bytes);

  std::string path_;
  std::string draft_path_;  // empty once committed
  OutputFile draft_;
  std::uint32_t crc_ = 0;
};

// A run's sole right to save checkpoints at `path`, which it holds from its start to its end.
class CheckpointLock {
 public:
  // Throws InputError if another run holds the right, or `path` cannot be replaced.
  explicit CheckpointLock(const std::string& path);

 private:
  PathLock lock_;
};

// Reads one block at a time. Every fault is an InputError that names the file and the cause.
class BlockReader {
 public:
  explicit BlockReader(std::string path);

  std::uint32_t version() const { return version_; }
  // The next block, checked, and valid until the next call. Empty at the end of the file.
  std::span<const std::byte> next();
  // The CRC-32 of all blocks read so far.
  std::uint32_t crc() const { return crc_; }

  [[noreturn]] void refuse(std::string_view reason) const;
  [[noreturn]] void refuse_as_damaged(std::string_view reason) const;

 private:
  std::span<const std::byte> take(std::uint64_t size);
  std::span<const std::byte> take_checked(std::uint64_t size);

  std::string path_;
  std::ifstream source_;
  std::vector<std::byte> buffer_;
  std::uint32_t version_ = 0;
  std::uint64_t offset_ = 0;
  std::uint32_t crc_ = 0;
};

}  // namespace weft::detail
