#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "env/text/lines.hpp"

namespace coevo::text {

/// Moves past titles (lines that start with a letter and hold no list) to the next list.
/// False at the end of the file or at a line `EOF`.
bool next_list(Lines& lines);

/// The whole numbers of the list on the current line, with or without brackets or a label such as
/// `tour:`. An open bracket carries the list over the following lines.
std::vector<std::int64_t> read_list(Lines& lines);

/// Reads the next list as a 0-based tour. The file's is 1-based, or 0-based if it holds a 0 and no
/// `size`. A repeat of the first node at the end is dropped. Nothing else is judged or rotated.
std::vector<int> read_tour(Lines& lines, int size, bool& zero_based);
/// Likewise, but keeps a repeat at the end.
std::vector<int> read_nodes(Lines& lines, int size, bool& zero_based);

/// "[1,4,5,2,3]\n" for 0-based indices.
std::string write_list(std::span<const int> indices);

}  // namespace coevo::text
