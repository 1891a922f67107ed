#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>

// What papers and spreadsheets call the columns and rows of a table of results, folded().
namespace coevo::compare {

using Names = std::span<const std::string_view>;

inline constexpr auto instance_headings = std::to_array<std::string_view>(
    {"instance", "file", "name", "instances", "instancename", "inst", "filename", "problem",
     "problemname", "dataset", "benchmark"});

/// In order of preference.
inline constexpr auto value_headings = std::to_array<std::string_view>({"optimum",
                                                                        "bestknown",
                                                                        "bestpublished",
                                                                        "reference",
                                                                        "best",
                                                                        "value",
                                                                        "objective",
                                                                        "opt",
                                                                        "optimal",
                                                                        "optima",
                                                                        "optimalvalue",
                                                                        "optimumvalue",
                                                                        "optvalue",
                                                                        "optval",
                                                                        "optimalcost",
                                                                        "optimalsolution",
                                                                        "optimalobjective",
                                                                        "zopt",
                                                                        "z*",
                                                                        "f*",
                                                                        "bks",
                                                                        "bkv",
                                                                        "bk",
                                                                        "bestknownvalue",
                                                                        "bestknownsolution",
                                                                        "bestknowncost",
                                                                        "bestknownobjective",
                                                                        "bestknownresult",
                                                                        "bestvalue",
                                                                        "bestcost",
                                                                        "bestsolution",
                                                                        "bestobjective",
                                                                        "bestobj",
                                                                        "ref",
                                                                        "objectivevalue",
                                                                        "obj"});

inline constexpr auto summary_names = std::to_array<std::string_view>(
    {"average", "averages", "avg", "mean", "median", "total", "sum", "min", "max"});

/// Lower case, without spaces and punctuation. `z*`, `#opt` and `% opt` keep their signs.
std::string folded(std::string_view heading);

bool is_one_of(Names names, std::string_view cell);

}  // namespace coevo::compare
