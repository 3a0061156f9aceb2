#include "config/document.hpp"

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <utility>

#include <fmt/format.h>
#include <weft/text_file.hpp>
#include <weft/types.hpp>

#include "config/json_text.hpp"

namespace weft::detail {
namespace {

void shift_offsets(Json::Value& value, std::ptrdiff_t by) {
  value.setOffsetStart(value.getOffsetStart() + by);
  for (Json::Value& inner : value) shift_offsets(inner, by);
}

Json::Value parse_override(const std::string& text) {
  try {
    Json::Value value = parse_json(TextFile::from_bytes({}, text));
    // A value with a comment after it, such as 1//2, is meant as text.
    const auto end = static_cast<std::size_t>(value.getOffsetLimit());
    if (text.find('/', end) != std::string::npos) return text;
    return value;
  } catch (const InputError&) {
    return text;
  }
}

// "nodes[2].to" and "nodes.2.to" both give nodes, 2, to.
std::vector<std::string> split_key(std::string_view key) {
  std::vector<std::string> steps(1);
  for (const char letter : key) {
    if (letter == '.' || letter == '[') {
      steps.emplace_back();
    } else if (letter != ']') {
      steps.back() += letter;
    }
  }
  return steps;
}

std::optional<Json::ArrayIndex> find_item(const Json::Value& list, std::string_view step) {
  Json::ArrayIndex index = 0;
  const char* const end = step.data() + step.size();
  const auto [stop, error] = std::from_chars(step.data(), end, index);
  if (error == std::errc{} && stop == end && index < list.size()) return index;
  for (index = 0; index < list.size(); ++index) {
    const Json::Value* name = find_member(list[index], "name");
    if (name != nullptr && name->isString() && name->asString() == step) return index;
  }
  return std::nullopt;
}

}  // namespace

std::string Document::folder_of(const std::string& file) {
  const bool piped =
      file == "/dev/stdin" || file.starts_with("/dev/fd/") || file.starts_with("/proc/self/fd/");
  return piped ? "" : std::filesystem::path(file).parent_path().string();
}

Document Document::from_file(const std::string& path) {
  const std::string file = path == "-" ? "/dev/stdin" : path;
  const TextFile text(file, max_json_bytes);
  Document document = from_text(file, std::string(text.text()), folder_of(file));
  document.file_ = file;
  return document;
}

Document Document::from_text(std::string name, std::string text, std::string folder) {
  const TextFile file = TextFile::from_bytes(name, std::move(text));
  Document document;
  document.root_ = parse_json(file);
  document.sources_.push_back({std::move(name), std::move(folder), std::string(file.text())});
  if (!document.root_.isObject()) document.fail(document.root_, "must be a JSON object: {...}");
  return document;
}

void Document::set(std::string_view key, std::string_view value, std::string origin,
                   std::string folder) {
  if (origin.empty()) origin = fmt::format("--set {}={}", excerpt(key), excerpt(value));
  const std::vector<std::string> steps = split_key(key);
  if (steps.size() > max_json_depth || std::find(steps.begin(), steps.end(), "") != steps.end()) {
    throw InputError(origin + ": the key must be names joined by dots, such as model.objects");
  }
  const std::size_t first = sources_.back().first_offset + sources_.back().text.size() + 1;
  const auto offset = static_cast<std::ptrdiff_t>(first);
  sources_.push_back({origin, std::move(folder), std::string(value), first});

  Json::Value* at = &root_;
  std::string walked;
  for (const std::string& step : steps) {
    if (at->isArray()) {
      const auto index = find_item(*at, step);
      if (!index) {
        throw InputError(fmt::format("{}: {} has no item {}; it has {}, counted from 0", origin,
                                     walked, excerpt(step), at->size()));
      }
      at = &(*at)[*index];
    } else {
      // A plain value gives way to a section, since a parameter may take either form.
      if (!at->isObject()) {
        *at = Json::objectValue;
        at->setOffsetStart(offset);
      }
      at = &(*at)[step];
    }
    walked += (walked.empty() ? "" : ".") + excerpt(step);
  }
  *at = parse_override(std::string(value));
  shift_offsets(*at, offset);
}

const Document::Source& Document::source_of(const Json::Value& value) const {
  const auto offset = static_cast<std::size_t>(value.getOffsetStart());
  return *std::find_if(sources_.rbegin(), sources_.rend(),
                       [&](const Source& source) { return source.first_offset <= offset; });
}

std::string Document::where(const Json::Value& value) const {
  const Source& source = source_of(value);
  if (source.first_offset != 0) return source.name;
  // A value that starts a line belongs to the key on the line before.
  auto offset = static_cast<std::size_t>(value.getOffsetStart());
  const std::string_view before = std::string_view(source.text).substr(0, offset);
  const std::size_t last = before.find_last_not_of(" \t\n");
  if (last != std::string_view::npos && before.substr(0, last + 1).ends_with("\":")) offset = last;
  return fmt::format("{}:{}", source.name, line_at(source.text, offset));
}

void Document::fail(const Json::Value& value, std::string_view message) const {
  throw InputError(fmt::format("{}: {}", where(value), message));
}

std::string Document::resolve(const Json::Value& value, const std::string& path) const {
  return (std::filesystem::path(source_of(value).folder) / path).string();
}

std::optional<std::string> Document::typed_text(const Json::Value& value) const {
  const Source& source = source_of(value);
  const bool whole = source.first_offset == static_cast<std::size_t>(value.getOffsetStart());
  if (source.first_offset == 0 || !whole) return std::nullopt;
  return source.text;
}

const Json::Value* find_member(const Json::Value& object, std::string_view key) {
  if (!object.isObject()) return nullptr;
  const char* const begin = key.empty() ? "" : key.data();
  return object.find(begin, begin + key.size());
}

const Json::Value* find_dotted(const Json::Value& root, std::string_view key) {
  for (std::size_t dot = key.find('.');; dot = key.find('.', dot + 1)) {
    const std::string_view step = key.substr(0, dot);
    const Json::Value* inner = find_member(root, step);
    if (root.isArray()) {
      if (const auto index = find_item(root, step)) inner = &root[*index];
    }
    if (dot == std::string_view::npos) return inner;
    if (inner != nullptr) inner = find_dotted(*inner, key.substr(dot + 1));
    if (inner != nullptr) return inner;
  }
}

std::string absolute_path(const std::string& path) {
  // The last name is kept as it is: /dev/stdout, say, is a link that differs between processes.
  std::error_code error;
  const std::filesystem::path whole = std::filesystem::absolute(path, error);
  if (error) return path;
  const std::filesystem::path folder = std::filesystem::canonical(whole.parent_path(), error);
  return (error ? whole : folder / whole.filename()).string();
}

}  // namespace weft::detail
