#pragma once

#include <span>
#include <string>

#include "checkpoint/block_file.hpp"
#include "checkpoint/records.hpp"
#include "runtime/run.hpp"

namespace weft::detail {

// A checkpoint that is being resumed. Every rank reads all of it, a block at a time, and keeps the
// records of its own objects. Every fault is an InputError that names the file and the cause.
class CheckpointReader {
 public:
  // Reads the header.
  explicit CheckpointReader(const std::string& path);

  const CheckpointHeader& header() const { return header_; }
  const DataPositions& data_positions() const { return data_positions_; }
  [[noreturn]] void refuse(std::string_view reason) const { file_.refuse(reason); }

  // Reads the rest of the file into this rank's new regions. Every rank must call it, once.
  Cut restore(std::span<Region* const> regions, ProcessGroup& group);

 private:
  BlockReader file_;
  CheckpointHeader header_;
  DataPositions data_positions_;
};

}  // namespace weft::detail
