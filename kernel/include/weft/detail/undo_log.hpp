// How a tracked container is saved and restored, whatever it holds.
//
// A container is a handle that owns a body on the heap. A saved copy of it is a marker: a handle
// that stands in the body's undo log. The log is one list of markers and changes, oldest first, and
// restoring a marker undoes the changes behind it. A change keeps an element's old value as a saved
// copy too, which is how containers nest.
//
// Invariants: a log is empty or begins with a marker, so nothing is logged while nothing is saved.
// A body lives while it has an owner or a marker. One thread at a time uses a body that has
// markers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <utility>

namespace weft::detail {

class BodyHandle;
class LoggedBody;

// A marker or a change. The links are mutable since the log runs through saved copies, which are
// otherwise constant.
struct LogLink {
  mutable const LogLink* older = nullptr;
  mutable const LogLink* newer = nullptr;
  mutable LoggedBody* body = nullptr;  // null in a change
};

class LoggedChange : public LogLink {
 public:
  virtual ~LoggedChange() = default;
  virtual void undo(LoggedBody& changed) const = 0;

  // These reuse the blocks that this thread has freed, which takes a third off a small change.
  static void* operator new(std::size_t size);
  static void operator delete(void* block, std::size_t size) noexcept;
  // For elements with a wider alignment than that of new.
  static void* operator new(std::size_t size, std::align_val_t alignment) {
    return ::operator new(size, alignment);
  }
  static void operator delete(void* block, std::align_val_t alignment) noexcept {
    ::operator delete(block, alignment);
  }

  std::size_t bytes = 0;  // with what it holds on the heap
};

class LoggedBody {
 public:
  LoggedBody() = default;
  LoggedBody(const LoggedBody&) = delete;
  LoggedBody& operator=(const LoggedBody&) = delete;
  virtual ~LoggedBody() = default;

  bool has_markers() const { return newest_ != nullptr; }
  // Whether a change must be logged before it is made.
  bool is_logging() const { return is_logging_; }

 protected:
  // An estimate that does not visit every element.
  virtual std::size_t held_bytes() const = 0;

  // Takes ownership of `change`.
  void append(const LoggedChange* change) noexcept {
    link_after(*newest_, *change);
    *account_ += change->bytes;
  }

  std::size_t* account_ = nullptr;  // valid while it has markers
  // These three are about the changes since the newest marker.
  bool is_logging_ = false;
  std::size_t logged_bytes_ = 0;
  std::uintptr_t last_logged_ = 0;  // names the element that the latest change saved, or is 0

 private:
  friend BodyHandle;

  void link_after(const LogLink& older, const LogLink& link) noexcept {
    link.older = &older;
    link.newer = std::exchange(older.newer, &link);
    (link.newer != nullptr ? link.newer->older : newest_) = &link;
  }
  void start_logging() noexcept {
    is_logging_ = true;
    logged_bytes_ = 0;
    last_logged_ = 0;
  }

  const LogLink* owner_ = nullptr;
  const LogLink* newest_ = nullptr;
  std::size_t orphan_bytes_ = 0;  // counted in the account while only markers keep it alive
};

// Is empty, owns a body, or is a marker in a body's log. Moving it keeps its role.
class BodyHandle : private LogLink {
 public:
  BodyHandle() = default;
  explicit BodyHandle(LoggedBody* fresh) noexcept {
    body = fresh;
    fresh->owner_ = this;
  }
  BodyHandle(BodyHandle&& other) noexcept { take(other); }
  BodyHandle& operator=(BodyHandle&& other) noexcept {
    BodyHandle taken(std::move(other));  // first, since `other` may be an element of this body
    if (body != nullptr) release();
    take(taken);
    return *this;
  }
  ~BodyHandle() {
    if (body != nullptr) release();
  }

  LoggedBody* get() const { return body; }
  bool owns() const { return body != nullptr && body->owner_ == this; }
  bool is_marker() const { return body != nullptr && body->owner_ != this; }

  // Makes this empty handle a marker of the contents that `source` stands for.
  void mark(const BodyHandle& source, std::size_t& account) noexcept;

  // Makes this empty handle the owner of the marker's body, as it was when it was marked.
  //
  // The body's present owner and its newer markers become empty. That loses nothing: each of them
  // got the body after it was marked, so the same rollback overwrites or destroys it.
  void restore(const BodyHandle& marker);

 private:
  void take(BodyHandle& other) noexcept {
    body = std::exchange(other.body, nullptr);
    if (body == nullptr) return;
    if (body->owner_ == &other) {
      body->owner_ = this;
    } else {
      take_place_of(other);
    }
  }
  void take_place_of(const LogLink& marker) noexcept;
  void release() noexcept;
  void release_oldest_marker(LoggedBody& marked) noexcept;
};

}  // namespace weft::detail
