#include "epidemic/graph_files/size_line.hpp"

#include <algorithm>
#include <vector>

#include "epidemic/graph_files/roster.hpp"
#include "epidemic/graph_files/spelling.hpp"

namespace weft::models::epidemic {

std::optional<Sizes> match_sizes(const TextFile& file, const TableShape& shape,
                                 std::span<const std::string_view> cells) {
  std::vector<std::uint64_t> sizes;
  for (const std::string_view cell : cells) sizes.push_back(whole_number(cell).value_or(0));
  if (sizes.size() == 3 && sizes[0] == sizes[1]) sizes.erase(sizes.begin());
  if (sizes.empty() || sizes.size() > 2) return std::nullopt;
  const auto [smaller, larger] = std::minmax(sizes.front(), sizes.back());
  if (smaller == 0 || larger > most_people(file.text())) return std::nullopt;

  std::uint64_t rows = 0;
  std::uint64_t lowest = UINT64_MAX;
  std::uint64_t highest = 0;
  bool has_loop = false;
  RowReader reader(file.text(), shape.separator);
  for (Row row; reader.next(row);) {
    if (!shape.is_contact(row)) continue;
    const auto from = whole_number(row[shape.from]);
    const auto to = whole_number(row[shape.to]);
    if (!from || !to || (++rows > larger && sizes.size() == 2)) return std::nullopt;
    lowest = std::min({lowest, *from, *to});
    highest = std::max({highest, *from, *to});
    has_loop = has_loop || from == to;
  }

  const ObjectId first_id = lowest == 0 ? 0 : 1;
  const auto numbered = [&](std::uint64_t people) -> std::optional<Sizes> {
    if (highest - first_id >= people) return std::nullopt;
    return Sizes{static_cast<ObjectId>(people), first_id};
  };
  if (sizes.size() == 1) return sizes[0] == rows ? Sizes{} : numbered(sizes[0]);
  if (sizes[0] != rows && sizes[1] != rows) return std::nullopt;
  const std::uint64_t people = sizes[1] == rows ? sizes[0] : sizes[1];
  // More rows than these people can have contacts show that the match is by chance.
  if (rows > people * (people - 1) / (has_loop ? 2 : 1)) return std::nullopt;
  return numbered(people);
}

}  // namespace weft::models::epidemic
