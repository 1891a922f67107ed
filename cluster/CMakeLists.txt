coevo_library(coevo_cluster SOURCES *.cpp LINKS coevo_engine)

# Only the relay links MPI, so the program itself starts on machines that have none.
option(COEVO_MPI "Build coevo-jit-relay, if MPI is installed" ON)
if(COEVO_MPI)
    find_package(MPI COMPONENTS C)
endif()
if(COEVO_MPI AND MPI_C_FOUND)
    add_executable(coevo-jit-relay relay/main.cpp frame.cpp)
    target_link_libraries(coevo-jit-relay PRIVATE MPI::MPI_C coevo_base)
    target_compile_definitions(coevo-jit-relay PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
    set_property(GLOBAL APPEND PROPERTY COEVO_PROGRAM_NEEDS coevo-jit-relay)
    install(TARGETS coevo-jit-relay)
endif()
