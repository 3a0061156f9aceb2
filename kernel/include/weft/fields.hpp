// Short ways to write `fields`.
#pragma once

#include <type_traits>

// Inside a class, writes its `fields`. It lists up to 256 members under their own names:
//
//   struct Queue {
//     int length = 0;
//     weft::Tally wait;
//     WEFT_FIELDS(length, wait);
//   };
#define WEFT_FIELDS(...)                                 \
  void fields([[maybe_unused]] auto& weft_visit) {       \
    WEFT_DETAIL_FOR_EACH(WEFT_DETAIL_VISIT, __VA_ARGS__) \
  }                                                      \
  static_assert(true)

// Defines a struct with its `fields`. Each member's type is in parentheses, and each member starts
// as zero or empty:
//
//   WEFT_STRUCT(Arrival, (int)plane, (weft::Time)took_off);
#define WEFT_STRUCT(name, ...)                                   \
  struct name {                                                  \
    WEFT_DETAIL_FOR_EACH(WEFT_DETAIL_DECLARE, __VA_ARGS__)       \
    void fields([[maybe_unused]] auto& weft_visit) {             \
      WEFT_DETAIL_FOR_EACH(WEFT_DETAIL_VISIT_TYPED, __VA_ARGS__) \
    }                                                            \
  }

#define WEFT_DETAIL_VISIT(member) weft_visit(#member, member);

// Written before `(type)member`, these two take the type as their arguments.
#define WEFT_DETAIL_KEEP_TYPE(...) ::std::type_identity_t<__VA_ARGS__>
#define WEFT_DETAIL_DROP_TYPE(...)
#define WEFT_DETAIL_DECLARE(typed) WEFT_DETAIL_KEEP_TYPE typed{};
#define WEFT_DETAIL_VISIT_TYPED(typed) WEFT_DETAIL_VISIT_EXPANDED(WEFT_DETAIL_DROP_TYPE typed)
#define WEFT_DETAIL_VISIT_EXPANDED(member) WEFT_DETAIL_VISIT(member)

// Applies a macro to each argument. A macro cannot call itself, so each step leaves the call for
// the next argument unfinished, and each further scan of the text takes one more step.
#define WEFT_DETAIL_FOR_EACH(apply, ...) \
  __VA_OPT__(WEFT_DETAIL_SCAN_256(WEFT_DETAIL_STEP(apply, __VA_ARGS__)))
#define WEFT_DETAIL_STEP(apply, first, ...) \
  apply(first) __VA_OPT__(WEFT_DETAIL_NEXT_STEP WEFT_DETAIL_LATER(apply, __VA_ARGS__))
#define WEFT_DETAIL_NEXT_STEP() WEFT_DETAIL_STEP
#define WEFT_DETAIL_LATER ()
#define WEFT_DETAIL_SCAN_256(...) \
  WEFT_DETAIL_SCAN_64(WEFT_DETAIL_SCAN_64(WEFT_DETAIL_SCAN_64(WEFT_DETAIL_SCAN_64(__VA_ARGS__))))
#define WEFT_DETAIL_SCAN_64(...) \
  WEFT_DETAIL_SCAN_16(WEFT_DETAIL_SCAN_16(WEFT_DETAIL_SCAN_16(WEFT_DETAIL_SCAN_16(__VA_ARGS__))))
#define WEFT_DETAIL_SCAN_16(...) \
  WEFT_DETAIL_SCAN_4(WEFT_DETAIL_SCAN_4(WEFT_DETAIL_SCAN_4(WEFT_DETAIL_SCAN_4(__VA_ARGS__))))
#define WEFT_DETAIL_SCAN_4(...) \
  WEFT_DETAIL_SCAN(WEFT_DETAIL_SCAN(WEFT_DETAIL_SCAN(WEFT_DETAIL_SCAN(__VA_ARGS__))))
#define WEFT_DETAIL_SCAN(...) __VA_ARGS__
