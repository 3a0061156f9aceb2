// All that a model and its program need.
#pragma once

#include <weft/builder.hpp>
#include <weft/cli.hpp>
#include <weft/context.hpp>
#include <weft/deque.hpp>
#include <weft/event.hpp>
#include <weft/fields.hpp>
#include <weft/fields_of.hpp>
#include <weft/hash_map.hpp>
#include <weft/map.hpp>
#include <weft/model.hpp>
#include <weft/object.hpp>
#include <weft/parameters.hpp>
#include <weft/random.hpp>
#include <weft/resource.hpp>
#include <weft/results.hpp>
#include <weft/set.hpp>
#include <weft/simulation.hpp>
#include <weft/state.hpp>
#include <weft/statistics.hpp>
#include <weft/text_file.hpp>
#include <weft/ticket.hpp>
#include <weft/timer.hpp>
#include <weft/types.hpp>
#include <weft/vector.hpp>
