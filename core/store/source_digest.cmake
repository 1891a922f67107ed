# Writes OUTPUT, a header with a digest of TOOLCHAIN and of the files that are listed in LIST, by
# their names below ROOT and their contents.
file(STRINGS ${LIST} sources ENCODING UTF-8)
set(all "${TOOLCHAIN}")
foreach(source ${sources})
    file(SHA256 ${ROOT}/${source} one)
    string(APPEND all " ${source} ${one}")
endforeach()
string(SHA256 digest "${all}")
file(WRITE ${OUTPUT} "#define COEVO_SOURCE_DIGEST \"${digest}\"\n")
