// Carries out one command: read the old value, write once, read back.
#pragma once

#include "protocols/families/registering/address_book.hpp"

namespace protocols::registering {

/// The arguments must outlive the task.
Task<CommandResult> carry_out(const Dialect* dialect, Channel* channel, AddressBook* book, const Command* command);

} // namespace protocols::registering
