// The mock model as a program, for compare.py. It prints its address and then each request as a
// line of JSON, and ends with its standard input. Below /cut/, replies are cut off.
#include <iostream>
#include <limits>
#include <nlohmann/json.hpp>

#include "tests/llm/mock/mock_model.hpp"

int main() {
    using namespace coevo::test;
    const MockModel model([](const MockRequest& request) {
        std::cout << nlohmann::json{{"target", request.target},
                                    {"headers", request.headers},
                                    {"body", nlohmann::json::parse(request.body)}}
                  << std::endl;
        return model_reply(request, "ready \xe2\x86\x92 to write operators", "Let me see.",
                           request.target.starts_with("/cut/"));
    });
    std::cout << model.origin() << std::endl;
    std::cin.ignore(std::numeric_limits<std::streamsize>::max());
}
