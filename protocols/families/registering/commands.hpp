// Carries out one command: read the old value, write once, read back.
#pragma once

#include "protocols/families/registering/address_book.hpp"

namespace protocols::registering {

/// `slot` is null for a command to the whole bus. The arguments must outlive the task.
Task<CommandResult> carry_out(const Dialect* dialect, Channel* channel, Slot* slot, const Command* command);

} // namespace protocols::registering
