#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <new>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include <weft/object.hpp>
#include <weft/parameters.hpp>
#include <weft/random.hpp>
#include <weft/types.hpp>

namespace weft {

class Model;

namespace detail {
class Blueprint;

// Makes objects of one type. With a size of 0 they come from `new`, else they are built in place.
struct Factory {
  std::size_t size = 0;
  std::size_t alignment = 1;
  std::function<SimulationObject*(ObjectId id, void* memory)> make;
};

// Just enough of an iterator for a range-based `for`.
struct IdIterator {
  ObjectId id;
  ObjectId operator*() const { return id; }
  void operator++() { ++id; }
  friend bool operator==(IdIterator, IdIterator) = default;
};
}  // namespace detail

// Consecutive ids.
class ObjectRange {
 public:
  ObjectRange() = default;
  ObjectRange(ObjectId first, ObjectId size) : first_(first), size_(size) {}

  ObjectId first() const { return first_; }
  ObjectId size() const { return size_; }
  bool contains(ObjectId id) const { return id - first_ < size_; }
  ObjectId operator[](std::size_t index) const { return first_ + static_cast<ObjectId>(index); }
  detail::IdIterator begin() const { return {first_}; }
  detail::IdIterator end() const { return {first_ + size_}; }

 private:
  ObjectId first_ = 0;
  ObjectId size_ = 0;
};

// Collects a model's objects and the promises made about them. Functions given to it may be called
// after Model::build has returned, and more than once for an id, so they capture by value.
class Builder {
 public:
  // For the kernel.
  explicit Builder(detail::Blueprint& blueprint) : blueprint_(blueprint) {}

  // Adds `count` objects with the next ids. `factory(id)` returns an object, or a unique_ptr to
  // one. It runs only in the process where that object lives, one call at a time.
  template <class Count, class Make>
  ObjectRange add(Count count, Make factory) {
    static_assert(std::is_integral_v<Count>, "weft: add() takes a whole number of objects.");
    using Made = std::invoke_result_t<Make&, ObjectId>;
    detail::Factory erased;
    if constexpr (std::is_base_of_v<SimulationObject, Made>) {
      erased = {sizeof(Made), alignof(Made),
                [make = std::move(factory)](ObjectId id, void* memory) mutable {
                  return ::new (memory) Made(make(id));
                }};
    } else if constexpr (requires(Made made) { made.release(); }) {
      erased.make = [make = std::move(factory)](ObjectId id, void*) mutable {
        return make(id).release();
      };
    } else {
      static_assert(sizeof(Make) == 0,
                    "weft: a factory returns an object derived from weft::ObjectOf, or a "
                    "std::unique_ptr to one.");
    }
    return add_group(static_cast<std::int64_t>(count), std::move(erased));
  }

  // Builds an M, made from `arguments`, inside this model, and returns it for wiring. It reads
  // `parameters`, its objects get the next ids, and they and its `summarize` report to the group
  // `name` of the results. It lives as long as the objects do.
  template <class M, class... Arguments>
  M& include(const std::string& name, Parameters parameters, Arguments&&... arguments) {
    auto model = std::make_unique<M>(std::forward<Arguments>(arguments)...);
    M& included = *model;
    build_inside(name, model.release(), parameters);
    return included;
  }

  // The id that the next object will get.
  ObjectId size() const;

  // Promises that a send from one object to another has at least this delay.
  void lookahead(Time delay);

  // Declares that `from` may send to `to` with at least this delay, overriding lookahead() there.
  // Without lookahead(), only declared arcs may be used. An arc declared twice keeps the smaller
  // delay. Neither promise binds sends to oneself or sends in initialize.
  void connect(ObjectId from, ObjectId to, Time lookahead);

  // Allows Context::stop, which then ends the run `notice` after its call. To the engines, `notice`
  // is a lookahead from every object to every other. If it is declared twice, the smaller counts.
  void may_stop(Time notice = 0);

  // Declares a constant time or delay that a user wrote, such as 0.1. Sums of such constants then
  // come out as they do on paper, so that 0.1 + 0.2 ties with 0.3, and random times are not
  // changed. Returns the constant as the run will use it, which is rounded if time_resolution is
  // set.
  Time decimal_time(Time time);

  // Makes these objects wait until each of their events is certain, so that no event of theirs runs
  // early or twice and their states are never copied. Other objects go on speculating. It suits an
  // object that calls an outside library.
  void never_speculate(ObjectRange objects);

  // Lets conservative engines fire these objects early. It promises that an input that such an
  // object has yet to receive, whatever its time, can only add to the end of what the object sends
  // to others, and that each of its events sends to others for later times than the one before.
  void monotone(ObjectRange objects);

  // Names objects in messages.
  void name(ObjectId id, std::string name);
  void name(ObjectRange objects, std::function<std::string(ObjectId)> name_of);

  // The model's own placement, used unless the config names a partitioner.
  // `partition_of(id, partitions)` is below `partitions`, and always the same. Several threads may
  // call it at once.
  void place(std::function<std::uint32_t(ObjectId, std::uint32_t)> partition_of);

  // A stream for building the model, from the config's seed and apart from every object's.
  Random& random();
  // A new stream that depends only on the seed, `name` and the submodel. With one for each
  // purpose, kept in a state, two configs draw the same numbers for the same things.
  Random stream(std::string_view name) const;

  // Tells the user of something odd in the input that does not stop the run.
  void warn(std::string message);
  // Tells the user how the input was understood. It is no part of the answer.
  void note(std::string message);

 private:
  ObjectRange add_group(std::int64_t count, detail::Factory factory);
  // Takes ownership of `model`.
  void build_inside(std::string name, Model* model, Parameters& parameters);

  detail::Blueprint& blueprint_;
};

}  // namespace weft
