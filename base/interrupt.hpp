#pragma once

namespace coevo {

/// Whatever waits or works for long polls this at least ten times a second.
bool interrupt_requested();

/// Throws Interrupted once a stop has been requested.
void throw_if_interrupted();

/// Requests a stop as a signal would, or withdraws the request.
void set_interrupt(bool requested);

}  // namespace coevo
