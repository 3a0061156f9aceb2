#pragma once

#include <memory>
#include <string>

#include <weft/weft.hpp>

namespace weft::test {

template <class T>
std::string bytes_of(const T& value) {
  detail::Writer writer;
  detail::write_field(writer, value);
  return {reinterpret_cast<const char*>(writer.bytes().data()), writer.bytes().size()};
}

// A saved copy, as the kernel makes of a state. Assigning from it restores.
template <class T>
std::unique_ptr<const T> save(const T& value, std::size_t& account) {
  const detail::SavingScope saving(&account);
  return std::make_unique<const T>(value);
}

}  // namespace weft::test
