#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "base/arena.hpp"
#include "core/pending/event_sorter.hpp"

namespace weft::detail {

// An unsorted bag of entries, in one word: where the next entry goes, or null if it is empty.
struct Bucket {
  Entry* end = nullptr;
};

// The memory behind buckets. A bucket is a chain of aligned 512-byte chunks, so its end pointer
// alone tells when a chunk is full. The chunks of an emptied bucket are reused first, while they
// are still in the cache.
class BucketStore {
 public:
  void append(Bucket& bucket, Entry entry) {
    if (offset_in_chunk(bucket.end) == 0) [[unlikely]] {
      bucket.end = add_chunk(bucket.end);
    }
    *bucket.end++ = entry;
  }

  // Empties `bucket` into `entries` from index `size` on, growing it if need be, and advances
  // `size`. If that throws, each entry is in one or the other.
  void take(Bucket& bucket, std::vector<Entry>& entries, std::size_t& size) {
    while (Entry* const end = bucket.end) {
      Chunk* chunk = chunk_before(end);
      if (chunk->previous_end != nullptr) {
        for (std::size_t i = 1; i <= chunk_entries; i += cache_line / sizeof(Entry)) {
          __builtin_prefetch(chunk->previous_end - i);
        }
      }
      if (entries.size() < size + chunk_entries) entries.resize(size + size / 2 + chunk_entries);
      std::copy(chunk->entries, end, entries.data() + size);
      size += static_cast<std::size_t>(end - chunk->entries);
      bucket.end = chunk->previous_end;
      chunk->next_free = std::exchange(free_, chunk);
    }
  }

  template <class Visit>
  static void for_each(const Bucket& bucket, Visit& visit) {
    for (Entry* end = bucket.end; end != nullptr; end = chunk_before(end)->previous_end) {
      std::for_each(chunk_before(end)->entries, end, visit);
    }
  }

 private:
  static constexpr std::size_t chunk_bytes = 512;
  static constexpr std::size_t chunk_entries = chunk_bytes / sizeof(Entry) - 1;

  struct Chunk {
    Entry* previous_end;
    Chunk* next_free;
    Entry entries[chunk_entries];
  };
  static_assert(sizeof(Chunk) == chunk_bytes);

  static std::size_t offset_in_chunk(const Entry* entry) {
    return reinterpret_cast<std::uintptr_t>(entry) % chunk_bytes;
  }

  static Chunk* chunk_before(Entry* end) {
    return reinterpret_cast<Chunk*>(reinterpret_cast<std::byte*>(end - 1) -
                                    offset_in_chunk(end - 1));
  }

  Entry* add_chunk(Entry* previous_end) {
    Chunk* chunk = free_ != nullptr ? std::exchange(free_, free_->next_free)
                                    : ::new (arena_.allocate(chunk_bytes, chunk_bytes)) Chunk;
    chunk->previous_end = previous_end;
    return chunk->entries;
  }

  Chunk* free_ = nullptr;
  Arena arena_;
};

}  // namespace weft::detail
