#include <cxxabi.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <unordered_map>

#include <weft/detail/value.hpp>
#include <weft/object.hpp>
#include <weft/types.hpp>

namespace weft::detail {
namespace {

// Written only while static objects are constructed and destroyed.
std::unordered_multimap<std::uint64_t, const Type*>& enrolled_types() {
  static std::unordered_multimap<std::uint64_t, const Type*> types;
  return types;
}

// GCC and Clang mangle alike. What can still differ is the standard library's inline namespace and
// the demangler's spacing.
std::string qualified_name(const std::type_info& info) {
  const std::unique_ptr<char, decltype(&std::free)> demangled(
      abi::__cxa_demangle(info.name(), nullptr, nullptr, nullptr), std::free);
  std::string name = demangled ? demangled.get() : info.name();
  for (const auto& [noise, kept] :
       {std::pair<std::string_view, std::string_view>{"std::__cxx11::", "std::"},
        {"std::__1::", "std::"},
        {" >", ">"}}) {
    for (auto at = name.find(noise); at != std::string::npos; at = name.find(noise)) {
      name.replace(at, noise.size(), kept);
    }
  }
  return name;
}

std::uint64_t hash_of_name(const std::string& name) {
  Hasher hasher;
  write_field(hasher, name);
  return hasher.value();
}

}  // namespace

Type::Type(const std::type_info& info, std::string_view own_name, std::size_t bytes, Create make)
    : name(own_name.empty() ? qualified_name(info) : own_name),
      id(hash_of_name(name)),
      size(bytes),
      create(make),
      origin(info) {
  const auto [first, last] = enrolled_types().equal_range(id);
  for (auto entry = first; entry != last; ++entry) {
    // A plain struct that serves as an event and as a state has a Type for each.
    const Type& other = *entry->second;
    const bool is_twin = other.origin == origin && (other.create == nullptr) != (create == nullptr);
    if (!is_twin) other.clashes = clashes = true;
  }
  enrolled_types().emplace(id, this);
}

Type::~Type() {
  const auto [first, last] = enrolled_types().equal_range(id);
  enrolled_types().erase(
      std::find_if(first, last, [this](const auto& entry) { return entry.second == this; }));
}

const Type* Type::find(std::uint64_t id) {
  const auto [first, last] = enrolled_types().equal_range(id);
  const auto found =
      std::find_if(first, last, [](const auto& entry) { return entry.second->create != nullptr; });
  return found == last ? nullptr : found->second;
}

bool same_value(const Value& a, const Value& b) {
  if (&a.weft_type() != &b.weft_type()) return false;
  Writer first;
  Writer second;
  a.weft_write(first);
  b.weft_write(second);
  return same_bytes(first, second);
}

void refuse_unhandled(const Event& event) {
  throw RunError(
      fmt::format("it has no handler for {0}; list that type in its weft::ObjectOf, and add "
                  "`void on(weft::Context&, const {0}&)`",
                  event.weft_type().name));
}

void refuse_second_base(const Type& type) {
  throw RunError(fmt::format("{} must name EventOf or StateOf as its first base class", type.name));
}

}  // namespace weft::detail
