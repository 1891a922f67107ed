#pragma once

#include <filesystem>

#include "llm/prompt/template.hpp"
#include "llm/responder.hpp"

namespace coevo::llm {

/// Fills the templates of prompts/cpp/. A prompt is a pure function of its request.
class Prompter {
public:
    /// Files in `overrides`, unless it is empty, replace the templates of the same name. Throws
    /// InputError for a fault in any of them. `evidence_tokens` is ModelSettings::evidence_tokens.
    Prompter(ProblemSpec problem, const std::filesystem::path& overrides, int evidence_tokens);

    const ProblemSpec& problem() const { return problem_; }
    Prompt prompt(const WriteRequest& request) const;

private:
    Fields system_fields(const WriteRequest& request) const;
    Fields task_fields(const WriteRequest& request) const;
    std::string show(const std::vector<OperatorView>& views) const;
    /// Only its heading, if the request shows it anyway.
    std::string show_once(const OperatorView& view, const WriteRequest& request) const;

    ProblemSpec problem_;
    int evidence_tokens_;
    std::string api_;
    std::string api_without_tools_;
    std::map<std::string, Template> templates_;
    std::vector<std::string> directions_;
};

}  // namespace coevo::llm
