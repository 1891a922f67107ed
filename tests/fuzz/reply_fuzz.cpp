#include <cstdint>
#include <cstdlib>

#include "base/cpp_tokens.hpp"
#include "llm/composer/composer.hpp"
#include "llm/reply.hpp"
#include "tests/llm/toy_problem.hpp"

// Any reply gives a rejection with a reason, or one source for each component. The composer must
// then cope with those sources as parents.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace coevo;
    static const ProblemSpec problem = test::toy_problem();
    static const auto composer = llm::make_composer(problem);
    const Reply reply{.text = std::string(data, data + size)};

    code_shape(reply.text);

    WriteRequest request{.seed = size, .action = Action::tune};
    for (const OperatorView& parent :
         {OperatorView{0, test::route_source}, OperatorView{1, test::pack_source}}) {
        request.components.push_back(parent.component);
        request.parents.push_back(parent);
        const auto result = llm::read_reply(problem, request, reply);
        if (const auto* rejection = std::get_if<Rejection>(&result)) {
            const bool known = rejection->stage == "extract" || rejection->stage == cut_off_stage;
            if (!known || rejection->message.empty()) std::abort();
            continue;
        }
        const auto& sources = std::get<Draft>(result).sources;
        if (sources.size() != request.components.size()) std::abort();
        composer->ask({.seed = size,
                       .action = static_cast<Action>(size % 5),
                       .components = {0},
                       .parents = {{0, sources[0]}, {0, sources.back()}}});
    }
    return 0;
}
