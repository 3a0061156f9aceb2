// Everything that Weft derives from a type's `fields`.
#pragma once

#include <cstdint>
#include <string_view>
#include <typeinfo>

#include <weft/detail/bytes.hpp>
#include <weft/detail/field_kinds.hpp>

namespace weft::detail {

template <class T>
void read_field(Reader& reader, T& value);

// Calls `visit(name, part)` for each direct part of `value`. Only a record's parts have names.
template <class T, class Visit>
void for_each_part(const T& value, Visit visit) {
  constexpr Kind kind = classify<T>();
  if constexpr (kind == Kind::record) {
    visit_fields(value, visit);
  } else if constexpr (kind == Kind::converted) {
    visit("", Converter<T>::to_field(value));
  } else if constexpr (kind == Kind::array || kind == Kind::sequence || kind == Kind::keyed) {
    for (const auto& element : value) visit("", element);
  } else if constexpr (kind == Kind::adaptor) {
    visit("", contents(visitable(value)));
  } else if constexpr (kind == Kind::optional) {
    if (value) visit("", *value);
  } else if constexpr (kind == Kind::variant) {
    std::visit([&](const auto& held) { visit("", held); }, value);
  } else if constexpr (kind == Kind::tuple) {
    std::apply([&](const auto&... parts) { (visit("", parts), ...); }, value);
  } else if constexpr (kind == Kind::bits) {
    for (std::size_t i = 0; i < value.size(); ++i) visit("", value.test(i));
  }
}

// `Sink` is a Writer or a Hasher. Every field yields a byte or more, so that a reader can refuse a
// count that is larger than the bytes left.
template <class Sink, class T>
void write_field(Sink& sink, const T& value) {
  constexpr Kind kind = kind_of<T>;
  if constexpr (kind == Kind::text || kind == Kind::sequence || kind == Kind::keyed) {
    sink.put(std::uint64_t{value.size()});
  } else if constexpr (kind == Kind::optional) {
    sink.put(value.has_value());
  } else if constexpr (kind == Kind::variant) {
    sink.put(static_cast<std::uint16_t>(value.index()));
  }

  if constexpr (kind == Kind::number) {
    sink.put(value);
  } else if constexpr (kind != Kind::record && kind != Kind::converted && kind != Kind::refused &&
                       Block<T>) {
    sink.put_bytes(value.data(), value.size() * sizeof(typename T::value_type));
  } else if constexpr (kind != Kind::refused) {
    bool wrote = kind == Kind::sequence || kind == Kind::keyed || kind == Kind::optional;
    for_each_part(value, [&](std::string_view, const auto& part) {
      write_field(sink, part);
      wrote = true;
    });
    if (!wrote) sink.put(std::uint8_t{0});
  }
}

template <std::size_t index = 0, class Variant>
void read_alternative(Reader& reader, Variant& value, std::size_t wanted) {
  if constexpr (index == std::variant_size_v<Variant>) {
    Reader::fail();
  } else if (index == wanted) {
    read_field(reader, value.template emplace<index>());
  } else {
    read_alternative<index + 1>(reader, value, wanted);
  }
}

template <class T>
void read_sequence(Reader& reader, T& value) {
  value.clear();
  value.resize(reader.get_count());
  if constexpr (Block<T> && !Tracked<T>) {
    reader.get_bytes(value.data(), value.size() * sizeof(typename T::value_type));
  } else if constexpr (std::is_same_v<typename T::value_type, bool>) {
    for (auto&& bit : value) bit = reader.get<std::uint8_t>() != 0;
  } else {
    for (auto& element : value) read_field(reader, element);
  }
}

template <class T>
void read_field(Reader& reader, T& value) {
  constexpr Kind kind = kind_of<T>;
  if constexpr (std::is_same_v<T, bool>) {
    value = reader.get<std::uint8_t>() != 0;
  } else if constexpr (kind == Kind::number) {
    value = reader.get<T>();
  } else if constexpr (kind == Kind::text || kind == Kind::sequence) {
    read_sequence(reader, value);
  } else if constexpr (kind == Kind::keyed) {
    value.clear();
    for (std::size_t left = reader.get_count(); left != 0; --left) {
      auto element = loose_element<T>();
      read_field(reader, element);
      value.insert(value.end(), std::move(element));
    }
  } else if constexpr (kind == Kind::optional) {
    value.reset();
    if (reader.get<std::uint8_t>() != 0) read_field(reader, value.emplace());
  } else if constexpr (kind == Kind::variant) {
    read_alternative(reader, value, reader.get<std::uint16_t>());
  } else if constexpr (kind == Kind::converted) {
    std::remove_cvref_t<decltype(Converter<T>::to_field(value))> listed{};
    read_field(reader, listed);
    value = Converter<T>::from_field(std::move(listed));
  } else if constexpr (kind == Kind::bits) {
    for (std::size_t i = 0; i < value.size(); ++i) value.set(i, reader.get<std::uint8_t>() != 0);
  } else if constexpr (kind != Kind::refused) {
    bool read = false;
    for_each_part(value, [&](std::string_view, auto& part) {
      if constexpr (kind == Kind::record) {
        read_field(reader, part);
      } else {
        read_field(reader, visitable(part));
      }
      read = true;
    });
    if (!read && !(kind == Kind::array && Block<T>)) reader.take(1);
  }
}

// Whether any part of a T may hold memory on the heap.
template <class T>
constexpr bool parts_may_own_memory() {
  constexpr Kind kind = classify<T>();
  if constexpr (kind == Kind::text || kind == Kind::sequence || kind == Kind::keyed) {
    return !std::is_trivially_destructible_v<typename T::value_type>;
  }
  return !std::is_trivially_destructible_v<T>;
}

// A saved copy leaves out the contents of tracked containers.
enum class Copy { full, saved };

// Estimates of the allocator's overhead.
inline constexpr std::size_t per_block = 16;
inline constexpr std::size_t per_node = 48;
inline constexpr std::size_t per_deque =
    608;  // even an empty one has a block and a table of blocks

// What a copy of `value` takes from the heap. A type that cannot be a field counts as nothing,
// since a tracked container may hold one outside a state.
template <Copy copy, class T>
std::size_t field_heap_bytes(const T& value) {
  constexpr Kind kind = classify<T>();
  // The first holds for a container of fixed capacity too.
  if constexpr (std::is_trivially_destructible_v<T> || (copy == Copy::saved && Tracked<T>)) {
    return 0;
  } else {
    std::size_t bytes = 0;
    if constexpr (kind == Kind::text) {
      if (value.size() >= per_block) bytes = value.size() + per_block;
    } else if constexpr (kind == Kind::sequence || kind == Kind::keyed) {
      constexpr bool packed = kind == Kind::sequence && requires { value.at(value.size()); };
      constexpr bool deque = packed && requires(T & other) { other.pop_front(); };
      bytes = std::size(value) * (sizeof(typename T::value_type) + (packed ? 0 : per_node));
      bytes += deque && !(Tracked<T> && bytes == 0) ? per_deque : bytes != 0 ? per_block : 0;
    }
    if constexpr (parts_may_own_memory<T>()) {
      for_each_part(value, [&](std::string_view, const auto& part) {
        bytes += field_heap_bytes<copy>(part);
      });
    }
    return bytes;
  }
}

// Whether `value` may hold a tracked container that was moved out of a saved state, and that a
// rollback would therefore take back.
template <class T>
bool holds_saved_container(const T& value) {
  bool found = false;
  if constexpr (Tracked<T>) found = value.weft_is_saved();
  if constexpr (classify<T>() == Kind::converted) {
    found = !std::is_trivially_destructible_v<T>;  // its parts cannot be seen
  } else if constexpr (parts_may_own_memory<T>()) {
    for_each_part(value, [&](std::string_view, const auto& part) {
      found = found || holds_saved_container(part);
    });
  }
  return found;
}

// Is shown a value part by part: for messages that name fields, and for their list in checkpoints.
class Inspector {
 public:
  virtual ~Inspector() = default;

  // A part begins, with an empty name unless it belongs to a record. Return false to skip it, in
  // which case `leave` is not called.
  virtual bool enter(std::string_view name, Kind kind, const std::type_info& type) = 0;
  virtual void leave() = 0;
  virtual void whole(std::uint64_t bits, bool is_signed, std::size_t size) = 0;
  virtual void real(double value, std::size_t size) = 0;
  virtual void text(std::string_view value) = 0;

  // If true, each container, optional and variant shows one default element of each type that it
  // may hold, in place of its contents. A type may contain itself: `enter` must stop the descent.
  virtual bool wants_shape() const { return false; }

  // If true, a container is not opened. One that is not tracked is shown by a call of `weigh`, with
  // the bytes that a save copies and the tracked container that could take its place.
  virtual bool wants_weights() const { return false; }
  virtual void weigh(std::size_t /*elements*/, std::size_t /*bytes*/,
                     std::string_view /*instead*/) {}
};

template <class T>
constexpr std::string_view tracked_namesake() {
  if (Keyed<T>) return Mapping<T> ? "weft::Map" : "weft::Set";
  return requires(T & sequence) { sequence.pop_front(); }
  ? "weft::Deque" : "weft::Vector";
}

// Returns false if `value` is no container, or is an array that may hold containers.
template <class T>
bool weigh_container(Inspector& inspector, const T& value) {
  constexpr Kind kind = kind_of<T>;
  constexpr bool is_container = kind == Kind::sequence || kind == Kind::keyed ||
                                (kind == Kind::array && std::is_trivially_destructible_v<T>);
  if constexpr (is_container && !Tracked<T>) {
    inspector.weigh(std::size(value), sizeof value + field_heap_bytes<Copy::saved>(value),
                    tracked_namesake<T>());
  }
  return is_container;
}

template <class T>
void inspect_number(Inspector& inspector, T value) {
  if constexpr (std::is_enum_v<T>) {
    inspect_number(inspector, static_cast<std::underlying_type_t<T>>(value));
  } else if constexpr (std::is_floating_point_v<T>) {
    inspector.real(value, sizeof value);
  } else if constexpr (std::is_same_v<T, char>) {  // whose sign differs between machines
    inspector.whole(static_cast<unsigned char>(value), false, 1);
  } else {
    inspector.whole(static_cast<std::uint64_t>(value), std::is_signed_v<T>, sizeof value);
  }
}

template <class T>
void inspect_field(Inspector& inspector, std::string_view name, const T& value) {
  constexpr Kind kind = kind_of<T>;
  if constexpr (kind == Kind::converted) {
    if (!inspector.wants_weights()) inspect_field(inspector, name, Converter<T>::to_field(value));
    return;
  }
  if (!inspector.enter(name, kind, typeid(T))) return;
  const auto show = [&](std::string_view part_name, const auto& part) {
    inspect_field(inspector, part_name, part);
  };
  constexpr bool varies = kind == Kind::sequence || kind == Kind::keyed || kind == Kind::optional;
  if constexpr (kind == Kind::number) {
    inspect_number(inspector, value);
  } else if constexpr (kind == Kind::text) {
    inspector.text(value);
  } else if (inspector.wants_weights() && weigh_container(inspector, value)) {
    // Its elements are not shown.
  } else if (!(varies || kind == Kind::variant) || !inspector.wants_shape()) {
    for_each_part(value, show);
  } else if constexpr (varies) {
    show("", loose_element<T>());
  } else if constexpr (kind == Kind::variant) {
    [&]<class... Held>(const std::variant<Held...>&) { (show("", Held{}), ...); }(value);
  }
  inspector.leave();
}

}  // namespace weft::detail
