#include <algorithm>

#include <weft/detail/bytes.hpp>
#include <weft/types.hpp>

namespace weft::detail {

void Writer::grow(std::size_t extra) {
  const std::size_t used = bytes().size();
  const std::size_t capacity = std::max(2 * used + 128, used + extra);
  auto* larger = new std::byte[capacity];
  std::copy(begin_, end_, larger);
  delete[] std::exchange(begin_, larger);
  end_ = larger + used;
  limit_ = larger + capacity;
}

void Reader::fail() { throw InputError("serialized data is cut short or damaged"); }

}  // namespace weft::detail
