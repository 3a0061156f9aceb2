#pragma once

#include <functional>
#include <string_view>
#include <typeinfo>

#include <weft/detail/field_walks.hpp>

namespace weft::detail {

// A row that a model records, seen without its type. It is valid as long as the row is.
struct RowView {
  template <class Row>
  static RowView of(const Row& row) {
    static_assert(classify<Row>() == Kind::record,
                  "weft: record() takes a row whose type lists its columns in a public "
                  "`void fields(auto& visit)`.");
    return {&row, &typeid(Row), [](const void* held, Inspector& inspector) {
              inspect_field(inspector, "", *static_cast<const Row*>(held));
            }};
  }

  const void* row;
  const std::type_info* type;
  void (*inspect)(const void* row, Inspector& inspector);
};

// Takes the rows of Results::record.
using RowSink = std::function<void(std::string_view table, const RowView& row)>;

}  // namespace weft::detail
