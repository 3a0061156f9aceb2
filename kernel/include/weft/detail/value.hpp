// What events and states have in common: a named type that can be copied and serialized.
#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <string>
#include <string_view>
#include <type_traits>
#include <typeinfo>

#include <weft/detail/field_walks.hpp>
#include <weft/detail/saving_scope.hpp>

namespace weft::detail {

// Inside a model's event, a base class called Value would hide the model's own type of that name.
// So the bases have names that no model uses, and the kernel has this alias.
class WeftValue;
using Value = WeftValue;

// One event or state type. Each enrols itself before main() starts, and is constant from then on.
struct Type {
  using Create = Value* (*)(void* memory);

  Type(const std::type_info& info, std::string_view own_name, std::size_t bytes, Create make);
  Type(const Type&) = delete;
  ~Type();

  // The event type with this id, or null.
  static const Type* find(std::uint64_t id);

  std::string name;
  std::uint64_t id;  // a hash of the name
  std::size_t size;
  Create create;                 // default-constructs one; null for a state
  mutable bool clashes = false;  // another type has the same name
  const std::type_info& origin;  // of the model's own struct or class
};

// Whether a value of type T fits in the kernel's memory blocks.
template <class T>
inline constexpr bool ordinary_alignment = alignof(T) <= 16;

// The kernel's view of an event or a state. EventOf and StateOf implement it.
class WeftValue {
 public:
  // GCC 12 does not take a defaulted virtual destructor for constexpr.
  constexpr virtual ~WeftValue() {}  // NOLINT(modernize-use-equals-default)

  virtual const Type& weft_type() const noexcept = 0;
  // Copy-constructs at `memory`, and returns the bytes that the copy holds on the heap.
  virtual std::size_t weft_copy_to(void* memory) const = 0;
  // Like weft_copy_to, for a state that may be rolled back: the copy's tracked containers are only
  // markers, so it is good for nothing but weft_assign and its destructor. Returns
  // weft_save_bytes(). The containers' undo logs count their bytes in `account`, which must outlive
  // the copy, and is back at its old value once no saved copy is left.
  virtual std::size_t weft_save_to(void* memory, std::size_t& account) const = 0;
  // `other` has the same type. If it is a saved copy, later saved copies can only be destroyed.
  virtual void weft_assign(const Value& other) = 0;
  virtual void weft_write(Writer& writer) const = 0;
  virtual void weft_read(Reader& reader) = 0;
  virtual std::uint64_t weft_hash() const = 0;
  virtual std::size_t weft_heap_bytes() const = 0;
  // The heap bytes that weft_save_to would copy. It does not look into tracked containers.
  virtual std::size_t weft_save_bytes() const = 0;
  // Whether its bytes are all there is to it: they may be saved and put back, and it needs no
  // destructor.
  virtual bool weft_is_plain() const = 0;
  virtual void weft_inspect(Inspector& inspector) const = 0;

 protected:
  WeftValue() = default;
  WeftValue(const WeftValue&) = default;
  WeftValue& operator=(const WeftValue&) = default;
};

// True if the types and all fields are the same. Floats compare by their bits.
bool same_value(const Value& a, const Value& b);

[[noreturn]] void refuse_second_base(const Type& type);

// The type whose name T goes by.
template <class T>
struct NamedAfter : std::type_identity<T> {};

// Implements Value for T. `Base` is Event or State.
template <class T, class Base>
class WeftValueOf : public Base {
 public:
  static const Type weft_type_of;

  const Type& weft_type() const noexcept final { return weft_type_of; }

  std::size_t weft_copy_to(void* memory) const final {
    weft_check_layout(&self());
    const std::size_t bytes = weft_heap_bytes();  // first, since `fields` may throw
    if constexpr (std::is_copy_constructible_v<T>) ::new (memory) T(self());
    return bytes;
  }

  std::size_t weft_save_to(void* memory, std::size_t& account) const final {
    weft_check_layout(&self());
    const std::size_t bytes = weft_save_bytes();
    const SavingScope saving(&account);
    if constexpr (std::is_copy_constructible_v<T>) ::new (memory) T(self());
    return bytes;
  }

  void weft_assign(const Value& other) final {
    if constexpr (std::is_copy_assignable_v<T>) {
      static_cast<T&>(*this) = static_cast<const T&>(other);
    }
  }

  void weft_write(Writer& writer) const final {
    each_field([&](std::string_view, const auto& field) { write_field(writer, field); });
  }

  void weft_read(Reader& reader) final {
    each_field([&](std::string_view, auto& field) { read_field(reader, field); });
  }

  std::uint64_t weft_hash() const final {
    Hasher hasher(weft_type_of.id);
    each_field([&](std::string_view, const auto& field) { write_field(hasher, field); });
    return hasher.value();
  }

  std::size_t weft_heap_bytes() const final { return heap_bytes<Copy::full>(); }
  std::size_t weft_save_bytes() const final { return heap_bytes<Copy::saved>(); }

  // T has a virtual destructor, so is_trivially_copyable cannot tell. Two signs stand in for it: a
  // destructor that the model wrote stops T being a literal type, and a member that allocates,
  // listed in `fields` or not, lets T's copy throw.
  bool weft_is_plain() const final {
    bool is_plain = __is_literal_type(T) && std::is_nothrow_copy_constructible_v<T>;
    each_field([&]<class Field>(std::string_view, const Field&) {
      is_plain = is_plain && std::is_trivially_destructible_v<Field>;
    });
    return is_plain;
  }

  void weft_inspect(Inspector& inspector) const final {
    each_field([&](std::string_view name, auto& field) { inspect_field(inspector, name, field); });
  }

  // Whether it must be copied, and not moved, to outlive a rollback of its sender.
  bool weft_holds_saved_container() const {
    bool found = false;
    each_field([&](std::string_view, const auto& field) {
      found = found || holds_saved_container(field);
    });
    return found;
  }

  // The kernel finds a Value at the start of its memory block. Costs nothing when that holds.
  static void weft_check_layout(const T* value) {
    const void* base = static_cast<const Value*>(value);
    if (base != value) refuse_second_base(weft_type_of);
  }

 private:
  const T& self() const { return static_cast<const T&>(*this); }

  template <class Visit>
  void each_field(Visit visit) const {
    if constexpr (HasFields<T>) visit_fields(self(), visit);
  }

  template <Copy copy>
  std::size_t heap_bytes() const {
    std::size_t bytes = 0;
    each_field(
        [&](std::string_view, const auto& field) { bytes += field_heap_bytes<copy>(field); });
    return bytes;
  }

  static constexpr std::string_view own_name() {
    static_assert(HasFields<T> || sizeof(T) == sizeof(Base),
                  "weft: an event or a state with data must list it. Add a public "
                  "`WEFT_FIELDS(name, ...);`.");
    static_assert(std::is_copy_constructible_v<T> && std::is_copy_assignable_v<T>,
                  "weft: events and states must be copyable, so that a run can be rolled back. "
                  "Hold values, not unique_ptr, references or const members.");
    static_assert(!Base::weft_travels || std::is_default_constructible_v<T>,
                  "weft: an event needs a default constructor, to be rebuilt where it arrives. "
                  "Add `MyEvent() = default;`.");
    static_assert(ordinary_alignment<T>, "weft: events and states can be aligned to 16 at most.");
    using Named = typename NamedAfter<T>::type;
    if constexpr (requires { std::string_view(Named::type_name); }) return Named::type_name;
    return {};
  }

  static constexpr Type::Create creator() {
    if constexpr (Base::weft_travels && std::is_default_constructible_v<T>) {
      return [](void* memory) -> Value* { return ::new (memory) T(); };
    }
    return nullptr;
  }
};

template <class T, class Base>
const Type WeftValueOf<T, Base>::weft_type_of(typeid(typename NamedAfter<T>::type), own_name(),
                                              sizeof(T), creator());

}  // namespace weft::detail
