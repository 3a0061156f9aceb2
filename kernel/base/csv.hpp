// CSV as RFC 4180 has it, with LF line ends, which pandas, R and spreadsheets read with no options.
#pragma once

#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

namespace weft::detail {

// The cell for some text. What a spreadsheet would take for a formula gets a leading apostrophe.
std::string csv_text(std::string_view text);

// The shortest cell that reads back as the same number. NaN is empty, and infinity is Inf.
std::string csv_number(double number);
std::string csv_number(float number);

// Reads one record, without its line end. Returns false if no complete one is left.
bool read_csv_record(std::istream& input, std::string& record);

// The cells of a record, with their quotes still on.
std::vector<std::string> split_csv_record(std::string_view record);

}  // namespace weft::detail
