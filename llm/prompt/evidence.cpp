#include "llm/prompt/evidence.hpp"

#include "llm/responder.hpp"

namespace coevo::llm {

WriteRequest within_budget(WriteRequest request, int tokens) {
    std::vector<std::vector<std::string>*> lists;
    for (OperatorView& parent : request.parents) lists.push_back(&parent.evidence);
    lists.push_back(&request.course);
    lists.push_back(&request.failed_ideas);
    for (OperatorView& partner : request.partners) lists.push_back(&partner.evidence);
    if (request.contrast)
        for (OperatorView* view : {&request.contrast->better, &request.contrast->worse})
            lists.push_back(&view->evidence);

    constexpr std::size_t bullet_bytes = 3;
    std::int64_t left = tokens;
    for (std::size_t line = 0; !lists.empty(); ++line) {
        for (std::vector<std::string>* list : lists) {
            if (line >= list->size()) continue;
            const std::int64_t cost = estimate_tokens((*list)[line].size() + bullet_bytes);
            if (cost <= left)
                left -= cost;
            else
                list->resize(line);
        }
        std::erase_if(lists, [&](const auto* list) { return line >= list->size(); });
    }
    return request;
}

}  // namespace coevo::llm
