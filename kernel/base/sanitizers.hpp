#pragma once

// WEFT_ASAN is 1 in a build with AddressSanitizer, and WEFT_TSAN in one with ThreadSanitizer.
// Otherwise they are 0, so test them with #if. GCC announces a sanitizer with a macro, and Clang
// with __has_feature, which GCC lacks before version 14.

#ifdef __has_feature
#define WEFT_HAS_FEATURE(feature) __has_feature(feature)
#else
#define WEFT_HAS_FEATURE(feature) 0
#endif

#if defined(__SANITIZE_ADDRESS__) || WEFT_HAS_FEATURE(address_sanitizer)
#define WEFT_ASAN 1
#else
#define WEFT_ASAN 0
#endif

#if defined(__SANITIZE_THREAD__) || WEFT_HAS_FEATURE(thread_sanitizer)
#define WEFT_TSAN 1
#else
#define WEFT_TSAN 0
#endif

#undef WEFT_HAS_FEATURE
