// Random changes that compile for a tracked container and for its standard namesake alike. Given
// equal streams they do the same to both, and return the same summary of what they saw.
#pragma once

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <string>
#include <type_traits>
#include <utility>

#include <weft/weft.hpp>

namespace weft::test {

template <class T>
std::int64_t change(T& value, Random& random, int depth);

template <class T>
T make(Random& random, int depth) {
  T value{};
  for (int changes = 1 + random.below(2); changes != 0; --changes) change(value, random, depth);
  return value;
}

template <class C>
std::int64_t change_sequence(C& sequence, Random& random, int depth) {
  using T = typename C::value_type;
  const auto size = static_cast<std::ptrdiff_t>(sequence.size());
  const std::ptrdiff_t gap = random.below(size + 1);
  const std::ptrdiff_t count = random.below(std::min<std::ptrdiff_t>(size - gap, 3) + 1);
  const std::ptrdiff_t some = random.below(std::max<std::ptrdiff_t>(size, 1));
  T fresh = make<T>(random, depth);
  const auto at = sequence.begin() + gap;
  switch (random.below(size == 0 ? 8 : 24)) {
    case 0:
      sequence.push_back(fresh);
      break;
    case 1:
      sequence.emplace_back() = std::move(fresh);
      break;
    case 2: {
      const auto inserted = sequence.insert(at, std::move(fresh));
      return inserted - sequence.cbegin();
    }
    case 3:
      sequence.insert(sequence.cbegin() + gap, count + 1, fresh);
      break;
    case 4:
      sequence.insert(at, {fresh, T{}});
      break;
    case 5:
      sequence.resize(gap + 2, fresh);
      break;
    case 6:
      if (random.bernoulli(0.2)) sequence.assign(count, fresh);
      break;
    case 7:
      if constexpr (requires { sequence.pop_front(); }) {
        sequence.push_front(fresh);
      } else {
        sequence.reserve(2 * size);
      }
      break;
    case 8:
      sequence.pop_back();
      break;
    case 9:
      if constexpr (requires { sequence.pop_front(); }) sequence.pop_front();
      break;
    case 10: {
      const auto next = sequence.erase(at, at + count);
      return sequence.cend() - next;
    }
    case 11:
      sequence.erase(sequence.begin() + some);
      break;
    case 12:
      std::rotate(sequence.begin(), at, sequence.end());
      break;
    case 13:
      std::iter_swap(sequence.rbegin(), sequence.begin() + some);
      break;
    case 14:
      if constexpr (std::is_same_v<T, int>) {
        std::ranges::sort(sequence);
        erase_if(sequence, [&](int element) { return element % 4 == fresh % 4; });
      }
      break;
    case 15:
      if (random.bernoulli(0.2)) sequence.clear();
      break;
    case 16:
      sequence.push_back(std::as_const(sequence).front());
      break;
    case 17:
      fresh = std::exchange(sequence, {}).at(some);
      sequence.push_back(std::move(fresh));
      break;
    case 18: {
      T taken = std::move(sequence[some]);
      sequence[some] = std::move(fresh);
      sequence.insert(sequence.begin() + gap, std::move(taken));
      break;
    }
    default:
      if constexpr (std::is_same_v<T, bool>) {
        sequence.at(some) = !sequence.back();
      } else {
        // The first reference is used after others have been taken.
        T& first = sequence.at(some);
        const std::int64_t seen = change(sequence.back(), random, depth);
        return seen + change(first, random, depth);
      }
  }
  return static_cast<std::int64_t>(sequence.size());
}

// What only a sorted container can do.
template <class C>
std::int64_t change_sorted(C& keyed, const typename C::key_type& key, Random& random, int depth) {
  auto element = detail::loose_element<C>();
  change(element, random, depth);
  switch (random.below(6)) {
    case 0:
      return keyed.insert(std::move(element)).second;
    case 1:
      keyed.emplace_hint(keyed.lower_bound(key), element);
      break;
    case 2: {
      const auto first = keyed.upper_bound(key);
      const auto next = keyed.erase(first, first == keyed.end() ? first : std::next(first));
      return std::distance(keyed.begin(), next);
    }
    case 3:
      if (keyed.empty()) break;
      if constexpr (detail::Mapping<C>) {
        auto node = keyed.extract(keyed.begin());
        node.key() = key;
        return keyed.insert(std::move(node)).inserted;
      } else {
        auto node = keyed.extract(keyed.begin());
        node.value() = key;
        return keyed.insert(std::move(node)).inserted;
      }
    case 4: {
      C other{element};
      keyed.merge(other);
      return static_cast<std::int64_t>(other.size());
    }
    default:
      erase_if(keyed, [&](const auto&) { return random.bernoulli(0.1); });
  }
  return static_cast<std::int64_t>(keyed.count(key));
}

template <class C>
std::int64_t change_keyed(C& keyed, Random& random, int depth) {
  const auto key = make<typename C::key_type>(random, depth);
  const int choice = random.below(20);
  if (choice == 0 && random.bernoulli(0.2)) keyed.clear();
  if (choice < 3) return static_cast<std::int64_t>(keyed.erase(key));
  if (choice < 5 && !keyed.empty())
    keyed.erase(std::next(keyed.begin(), random.below(keyed.size())));
  if constexpr (requires { keyed.key_comp(); }) {
    if (choice < 12) return change_sorted(keyed, key, random, depth);
  }
  if constexpr (detail::Mapping<C>) {
    auto& mapped = keyed[key];
    if (choice == 12) std::swap(mapped, keyed.begin()->second);
    if (choice == 13) {
      for (auto& element : keyed) change(element.second, random, depth);
    }
    return change(mapped, random, depth);
  } else {
    return keyed.insert(key).second;
  }
}

// Makes one change to `value`, and to containers in it down to `depth` levels.
template <class T>
std::int64_t change(T& value, Random& random, int depth) {
  if constexpr (std::is_same_v<T, bool>) {
    return value = random.bernoulli(0.5);
  } else if constexpr (std::is_same_v<T, int>) {
    return std::exchange(value, random.below(60));
  } else if constexpr (std::is_same_v<T, std::string>) {
    value.append(random.below(30U), static_cast<char>('a' + random.below(26)));
    return static_cast<std::int64_t>(value.size());
  } else if constexpr (requires { value.first; }) {
    const std::int64_t seen = change(value.first, random, depth);
    return seen + change(value.second, random, depth);
  } else if constexpr (requires { typename T::key_type; }) {
    return depth == 0 ? 0 : change_keyed(value, random, depth - 1);
  } else {
    return depth == 0 ? 0 : change_sequence(value, random, depth - 1);
  }
}

}  // namespace weft::test
