#include "epidemic/epidemic.hpp"

#include <algorithm>
#include <memory>
#include <optional>

#include "epidemic/graph_files/graph_file.hpp"
#include "epidemic/graph_files/spelling.hpp"
#include "epidemic/people.hpp"

namespace weft::models::epidemic {
namespace {

// A parameter that is a name or a whole number, as text; empty if it is left out.
std::string name_or_number(Parameters& parameters, std::string_view key, std::string_view help) {
  if (parameters.kind(key) == Parameters::Kind::number) {
    return std::to_string(parameters.require<std::uint64_t>(key, help));
  }
  return parameters.find<std::string>(key, help).value_or("");
}

// Where the contacts come from: a file, or else a generator.
class ContactSource {
 public:
  explicit ContactSource(Parameters& parameters) : parameters_(parameters) {
    path_ = parameters.find_path("graph", "A graph file; default: a generated graph");
    table_.from_column = column("from_column", "Name or number of the column with one person");
    table_.to_column = column("to_column", "Name or number of the column with the other");
    table_.header = parameters.find<bool>("header", "Whether there is a header; default: look");
    table_.exact_ids = parameters.get("exact_ids", false, "Tell Ann from ann, and 07 from 7");
    table_.format = format();
    if (table_.from_column.empty() != table_.to_column.empty()) {
      parameters.fail(table_.to_column.empty() ? "from_column" : "to_column",
                      "is half of a pair: give both from_column and to_column");
    }
    generator_ = parameters.choice("generator", {"watts-strogatz", "barabasi-albert"},
                                   "The kind of graph to generate");
    people_ = parameters.get<ObjectId>("people", 10'000, "People to generate", {3, 1e8});
    degree_ = parameters.get<ObjectId>("degree", 10, "Their mean contacts, even", {2, 1000});
    rewiring_ = parameters.get("rewiring", 0.05, "Watts-Strogatz: share of far contacts", {0, 1});
  }

  Population load(Random& random) const {
    if (path_) return read_graph_file(TextFile(*path_), table_);
    if (degree_ % 2 != 0) parameters_.fail("degree", "must be even");
    if (degree_ >= people_) parameters_.fail("degree", "must be less than people");
    if (std::uint64_t{people_} * degree_ > 1'000'000'000) {
      parameters_.fail("people", "times degree is above the limit of 1e9");
    }
    if (generator_ == "barabasi-albert") return {barabasi_albert(people_, degree_ / 2, random)};
    return {watts_strogatz(people_, degree_ / 2, rewiring_, random)};
  }

  bool exact_ids() const { return table_.exact_ids; }

 private:
  std::string column(std::string_view key, std::string_view help) {
    std::string text = name_or_number(parameters_, key, help);
    if (whole_number(text) == 0U) parameters_.fail(key, "counts columns from 1");
    return text;
  }

  std::optional<TableFormat> format() {
    const auto name = parameters_.find<std::string>(
        "format", "edge-list, adjacency-matrix or adjacency-list; default: look");
    if (!name) return std::nullopt;
    const std::span names(table_format_names);
    const auto found = std::find(names.begin(), names.end(), *name);
    if (found == names.end()) {
      parameters_.fail("format",
                       "must be edge-list, adjacency-matrix or adjacency-list; leave it out for "
                       "other formats, which are known by their contents");
    }
    return static_cast<TableFormat>(found - names.begin());
  }

  Parameters& parameters_;
  std::optional<std::string> path_;
  GraphOptions table_;
  std::string generator_;
  ObjectId people_;
  ObjectId degree_;
  double rewiring_;
};

Disease read_disease(Parameters& parameters) {
  return {parameters.get("transmission", 0.3, "Chance that a case infects a contact", {0, 1}),
          parameters.get("latent_period", 3.0, "Mean time from exposed to infectious", positive),
          parameters.get("infectious_period", 5.0, "Mean time from then to recovered", positive),
          parameters.get("fixed_delays", false, "Periods equal their means; infect at onset")};
}

void add_outbreak(Builder& builder, const std::shared_ptr<const Outbreak>& outbreak) {
  const Graph& graph = outbreak->population.graph;
  const ObjectRange people =
      builder.add(graph.people(), [=](ObjectId) { return Person(*outbreak); });
  builder.add(1, [=](ObjectId) { return Census(*outbreak); });
  builder.name(people, [=](ObjectId id) { return outbreak->population.id_of(id); });
  builder.name(outbreak->census(), "census");

  // An arc is used once at most, so on a huge graph declaring them all would cost more than the
  // run.
  constexpr std::size_t max_declared_contacts = 500'000;
  const Time lookahead = outbreak->disease.lookahead();
  if (graph.contacts() > max_declared_contacts) {
    builder.lookahead(lookahead);
    return;
  }
  for (const ObjectId person : people) {
    for (const ObjectId other : graph.neighbours(person)) builder.connect(person, other, lookahead);
    builder.connect(person, outbreak->census(), lookahead);
  }
}

}  // namespace
}  // namespace weft::models::epidemic

namespace weft::models {

void Epidemic::build(Builder& builder, Parameters& parameters) {
  const epidemic::ContactSource source(parameters);
  const epidemic::Disease disease = epidemic::read_disease(parameters);
  const std::string patient_zero =
      epidemic::name_or_number(parameters, "patient_zero", "A first case's id");
  const auto first_cases = parameters.find<ObjectId>(
      "first_cases", "People exposed at time 0; default: patient_zero, or 5 at random", {.min = 1});
  const Time interval = parameters.get("report_interval", 1.0, "Time between reports", positive);
  const bool log = parameters.get("log", false, "Print each infection, in place of the curve");

  epidemic::Population population = source.load(builder.random());
  if (!population.reading.empty()) builder.note(population.reading);
  for (const std::string& warning : population.warnings) builder.warn(warning);
  const ObjectId people = population.graph.people();

  ObjectId cases = first_cases.value_or(patient_zero.empty() ? std::min(5U, people) : 1);
  if (cases > people) parameters.fail("first_cases", fmt::format("exceeds the {} people", people));
  std::vector<bool> is_first_case(people);
  if (!patient_zero.empty()) {
    const std::optional<ObjectId> person = population.find(patient_zero, source.exact_ids());
    if (!person) parameters.fail("patient_zero", "is nobody in the graph");
    is_first_case[*person] = true;
    --cases;
  }
  while (cases > 0) {
    const ObjectId person = builder.random().below(people);
    if (!is_first_case[person]) --cases;
    is_first_case[person] = true;
  }

  epidemic::add_outbreak(
      builder, std::make_shared<const epidemic::Outbreak>(epidemic::Outbreak{
                   std::move(population), disease, std::move(is_first_case), interval, log}));
}

void Epidemic::summarize(Results& results) const {
  const double infected = results.number("infected").value_or(0);
  results.set("attack_rate", infected / results.number("people").value_or(1));
}

}  // namespace weft::models
