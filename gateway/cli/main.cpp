#include "gateway/cli/commands.hpp"

int main(int argc, char** argv) { return gateway::cli::dispatch(argc, argv); }
