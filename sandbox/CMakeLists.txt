find_library(SECCOMP_LIBRARY seccomp REQUIRED)
coevo_library(coevo_sandbox SOURCES *.cpp LINKS coevo_base ${SECCOMP_LIBRARY})
