#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <utility>

namespace weft::detail {

static_assert(std::endian::native == std::endian::little, "Weft's formats are little-endian");

// A growing buffer of bytes.
class Writer {
 public:
  Writer() = default;
  Writer(Writer&& other) noexcept { swap(other); }
  Writer& operator=(Writer&& other) noexcept {
    swap(other);
    return *this;
  }
  ~Writer() { delete[] begin_; }

  [[gnu::always_inline]] void put_bytes(const void* data, std::size_t size) {
    if (size != 0) std::memcpy(extend(size), data, size);
  }
  // Adds bytes for the caller to fill in.
  [[gnu::always_inline]] std::byte* extend(std::size_t size) {
    if (size > static_cast<std::size_t>(limit_ - end_)) grow(size);
    return std::exchange(end_, end_ + size);
  }

  template <class Plain>
  void put(const Plain& value) {
    put_bytes(&value, sizeof value);
  }

  std::span<const std::byte> bytes() const { return {begin_, end_}; }
  bool empty() const { return begin_ == end_; }
  void clear() { end_ = begin_; }

 private:
  void grow(std::size_t extra);
  void swap(Writer& other) noexcept {
    std::swap(begin_, other.begin_);
    std::swap(end_, other.end_);
    std::swap(limit_, other.limit_);
  }

  std::byte* begin_ = nullptr;
  std::byte* end_ = nullptr;
  std::byte* limit_ = nullptr;
};

inline bool same_bytes(const Writer& a, const Writer& b) {
  const std::size_t size = a.bytes().size();
  return size == b.bytes().size() &&
         (size == 0 || std::memcmp(a.bytes().data(), b.bytes().data(), size) == 0);
}

// Reads what a Writer wrote. Reading past the end throws InputError.
class Reader {
 public:
  explicit Reader(std::span<const std::byte> bytes)
      : next_(bytes.data()), end_(bytes.data() + bytes.size()) {}

  std::span<const std::byte> take(std::size_t size) {
    if (size > remaining()) fail();
    return {std::exchange(next_, next_ + size), size};
  }

  void get_bytes(void* data, std::size_t size) {
    if (size != 0) std::memcpy(data, take(size).data(), size);
  }

  template <class Plain>
  Plain get() {
    Plain value;
    get_bytes(&value, sizeof value);
    return value;
  }

  // The length of a sequence whose elements each take at least one byte.
  std::size_t get_count() {
    const auto count = get<std::uint64_t>();
    if (count > remaining()) fail();
    return count;
  }

  std::size_t remaining() const { return static_cast<std::size_t>(end_ - next_); }
  [[noreturn]] static void fail();

 private:
  const std::byte* next_;
  const std::byte* end_;
};

// Folds `word` into `hash`. For a fixed word it is one-to-one, so no history is ever forgotten.
constexpr std::uint64_t mix(std::uint64_t hash, std::uint64_t word) {
  hash = (hash ^ word) * 0x9e3779b97f4a7c15;
  return (hash ^ (hash >> 32)) + 0x2545f4914f6cdd1d;
}

// Takes a Writer's calls and keeps only a hash. Digests and checkpoints depend on its values.
class Hasher {
 public:
  explicit Hasher(std::uint64_t seed = 0) : hash_(seed) {}

  void put_bytes(const void* data, std::size_t size) {
    const auto* next = static_cast<const std::byte*>(data);
    for (; size >= 8; size -= 8, next += 8) put_word(next, 8);
    if (size != 0) put_word(next, size);
  }

  template <class Plain>
  void put(const Plain& value) {
    put_bytes(&value, sizeof value);
  }

  std::uint64_t value() const { return hash_; }

 private:
  void put_word(const std::byte* data, std::size_t size) {
    std::uint64_t word = 0;
    std::memcpy(&word, data, size);
    hash_ = mix(hash_, word);
  }

  std::uint64_t hash_;
};

}  // namespace weft::detail
