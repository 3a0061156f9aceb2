#include "checkpoint/crc.hpp"

#include <boost/crc.hpp>

namespace weft::detail {

// Boost takes the remainder to start from with its bits in the opposite order.
std::uint32_t extend_crc(std::uint32_t crc, std::span<const std::byte> bytes) {
  std::uint32_t remainder = __builtin_bswap32(~crc);
  remainder = (remainder & 0xf0f0f0f0) >> 4 | (remainder & 0x0f0f0f0f) << 4;
  remainder = (remainder & 0xcccccccc) >> 2 | (remainder & 0x33333333) << 2;
  remainder = (remainder & 0xaaaaaaaa) >> 1 | (remainder & 0x55555555) << 1;
  boost::crc_32_type sum(remainder);
  sum.process_bytes(bytes.data(), bytes.size());
  return sum.checksum();
}

}  // namespace weft::detail
