# Writes OUTPUT, a header with a digest of SOURCES, so that cached code never outlives a change to
# the compiler that made it.
foreach(source ${SOURCES})
    file(SHA256 ${source} one)
    string(APPEND all ${one})
endforeach()
string(SHA256 digest "${all}")
file(WRITE ${OUTPUT} "#define COEVO_JIT_SOURCE_DIGEST \"${digest}\"\n")
