#include "cli/json.hpp"

#include "cli/terminal.hpp"
#include "core/records.hpp"

namespace coevo::cli {

Json interval_json(const std::optional<Interval>& lead, const char* name) {
    if (!lead) return {{name, nullptr}, {"low", nullptr}, {"high", nullptr}};
    const Interval points = in_points(*lead);
    return {{name, points.mean}, {"low", points.low}, {"high", points.high}};
}

void print_json(const Json& object) {
    say(object.dump(2, ' ', true, Json::error_handler_t::replace));
}

}  // namespace coevo::cli
