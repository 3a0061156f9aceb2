#pragma once

namespace weft {

// Specialize it to list a type that cannot be given a `fields` of its own. Either visit its
// members:
//
//   template <>
//   struct weft::FieldsOf<Point> {
//     static void fields(auto& visit, Point& point) { visit("x", point.x); }
//   };
//
// or, if they are private, convert it to and from any type that can be a field, losing nothing:
//
//   template <>
//   struct weft::FieldsOf<Money> {
//     static long to_field(const Money& money) { return money.cents(); }
//     static Money from_field(long cents) { return Money(cents); }
//   };
template <class T>
struct FieldsOf {};

}  // namespace weft
