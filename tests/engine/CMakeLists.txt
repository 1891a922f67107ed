add_executable(unconfined_search unconfined/main.cpp)
target_link_libraries(unconfined_search PRIVATE coevo_engine)

coevo_test(engine_tests SOURCES *.cpp LINKS coevo_engine coevo_llm)
add_dependencies(engine_tests coevo-jit unconfined_search)
