#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace weft::detail {

// The CRC-32 of `bytes`, continuing from that of the bytes before them.
std::uint32_t extend_crc(std::uint32_t crc, std::span<const std::byte> bytes);

}  // namespace weft::detail
