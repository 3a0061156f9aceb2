#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <weft/builder.hpp>
#include <weft/parameters.hpp>
#include <weft/random.hpp>

namespace weft::models::queueing {

// A distribution of spans of time. By default it is the constant 0.
class Distribution {
 public:
  Distribution() = default;
  // Reads `key`, which holds a constant or a section such as {"uniform": [1, 3], "plus": 0.5}.
  Distribution(Parameters& parameters, std::string_view key);

  // `drawn` counts the caller's earlier draws, and is its place in a sequence.
  Time draw(Random& random, std::uint64_t drawn) const {
    if (family_ != nullptr) return plus_ + family_(random, numbers_.data());
    return plus_ + numbers_[drawn % numbers_.size()];
  }

  // No draw is smaller.
  Time least() const { return plus_ + least_; }
  bool always_zero() const;
  bool is_random() const { return family_ != nullptr; }
  // Declares the times of a constant or a sequence with Builder::decimal_time.
  void declare_times(Builder& builder) const;

 private:
  Time (*family_)(Random&, const double*) = nullptr;  // null for a sequence
  std::vector<double> numbers_{0};                    // the family's arguments, or the sequence
  Time least_ = 0;
  Time plus_ = 0;
};

// Each distribution's key and what it takes, on an indented line of its own after a line end.
std::string distributions_help();

}  // namespace weft::models::queueing
