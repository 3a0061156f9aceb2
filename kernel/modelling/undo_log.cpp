#include <array>
#include <memory>
#include <new>

#include <weft/detail/undo_log.hpp>

#include "base/sanitizers.hpp"

namespace weft::detail {
namespace {

// Freed blocks of changes, by size. Fossil collection frees more at once than malloc's own cache
// holds. They come from malloc one by one, since a partition moves from thread to thread.
class SpareChanges {
 public:
  SpareChanges() = default;
  SpareChanges(const SpareChanges&) = delete;
  ~SpareChanges() {
    for (Block*& block : by_words_) {
      while (block != nullptr) ::operator delete(std::exchange(block, block->next));
    }
  }

  void* take(std::size_t size) {
    if (size > largest || list_of(size) == nullptr) return ::operator new(size);
    bytes_ -= size;
    return std::exchange(list_of(size), list_of(size)->next);
  }

  void keep(void* block, std::size_t size) noexcept {
    if (size > largest || bytes_ >= most_bytes) return ::operator delete(block);
    bytes_ += size;
    list_of(size) = ::new (block) Block{list_of(size)};
  }

 private:
  struct Block {
    Block* next;
  };

  static constexpr std::size_t largest = WEFT_ASAN ? 0 : 256;  // so that the sanitizer sees all
  static constexpr std::size_t most_bytes = 1 << 20;

  Block*& list_of(std::size_t size) { return by_words_[size / sizeof(void*)]; }

  std::array<Block*, largest / sizeof(void*) + 1> by_words_{};
  std::size_t bytes_ = 0;
};

thread_local SpareChanges spare_changes;

}  // namespace

void* LoggedChange::operator new(std::size_t size) { return spare_changes.take(size); }

// Inlined, this would look to GCC like a mismatch of new and delete.
[[gnu::noinline]] void LoggedChange::operator delete(void* block, std::size_t size) noexcept {
  spare_changes.keep(block, size);
}

void BodyHandle::mark(const BodyHandle& source, std::size_t& account) noexcept {
  body = source.body;
  if (body->has_markers()) {
    const LogLink& place = source;
    body->link_after(source.owns() ? *body->newest_ : place, *this);
  } else {
    older = newer = nullptr;
    body->newest_ = this;
    body->account_ = &account;
  }
  body->start_logging();
}

void BodyHandle::restore(const BodyHandle& marker) {
  LoggedBody& marked = *marker.body;
  if (marked.owner_ != nullptr) marked.owner_->body = nullptr;
  *marked.account_ -= std::exchange(marked.orphan_bytes_, 0);
  marked.owner_ = this;
  body = &marked;

  while (marked.newest_ != &marker) {
    const LogLink* link = std::exchange(marked.newest_, marked.newest_->older);
    marked.newest_->newer = nullptr;
    if (link->body != nullptr) {
      link->body = nullptr;
      continue;
    }
    const std::unique_ptr<const LoggedChange> change(static_cast<const LoggedChange*>(link));
    *marked.account_ -= change->bytes;
    change->undo(marked);
  }
  marked.start_logging();
}

void BodyHandle::take_place_of(const LogLink& marker) noexcept {
  older = marker.older;
  newer = marker.newer;
  if (older != nullptr) older->newer = this;
  (newer != nullptr ? newer->older : body->newest_) = this;
}

void BodyHandle::release() noexcept {
  LoggedBody& released = *std::exchange(body, nullptr);
  if (released.owner_ == this) {
    released.owner_ = nullptr;
    if (released.has_markers()) {
      released.orphan_bytes_ = released.held_bytes();
      *released.account_ += released.orphan_bytes_;
    } else {
      delete &released;
    }
  } else if (older != nullptr) {
    older->newer = newer;
    (newer != nullptr ? newer->older : released.newest_) = older;
  } else {
    release_oldest_marker(released);
  }
}

// Frees the changes up to the next marker. They hold markers of nested containers, whose release
// may come back to this body, so the log is put in order before anything is freed.
void BodyHandle::release_oldest_marker(LoggedBody& marked) noexcept {
  const LogLink* next_marker = newer;
  std::size_t fossils = 0;
  for (; next_marker != nullptr && next_marker->body == nullptr; next_marker = next_marker->newer) {
    *marked.account_ -= static_cast<const LoggedChange*>(next_marker)->bytes;
    ++fossils;
  }
  const bool is_unreachable = next_marker == nullptr && marked.owner_ == nullptr;
  if (next_marker != nullptr) {
    next_marker->older = nullptr;
  } else {
    marked.newest_ = nullptr;
    marked.is_logging_ = false;
    *marked.account_ -= marked.orphan_bytes_;
  }

  for (const LogLink* fossil = newer; fossils != 0; --fossils) {
    delete static_cast<const LoggedChange*>(std::exchange(fossil, fossil->newer));
  }
  if (is_unreachable) delete &marked;
}

}  // namespace weft::detail
