find_package(CURL REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(simdjson REQUIRED)

coevo_library(coevo_llm SOURCES *.cpp */*.cpp LINKS coevo_core)
target_link_libraries(coevo_llm PRIVATE CURL::libcurl nlohmann_json::nlohmann_json simdjson::simdjson)
