#include "cli/json.hpp"

#include "cli/terminal.hpp"

namespace coevo::cli {

void print_json(const Json& object) {
    say(object.dump(2, ' ', true, Json::error_handler_t::replace));
}

}  // namespace coevo::cli
