#include "protocols/drivers/modbus/greeting.hpp"

#include "protocols/wire/modbus_frame.hpp"

namespace protocols::modbus {
namespace {

/// A serial number that is given up too soon would make the device another, so a profile's reads get more tries.
constexpr int tries_to_recognise = 2;
constexpr int tries = 3;
/// A damaged reply shows that there is one to be had.
constexpr int tries_through_noise = 8;
constexpr int device_busy = 6;

} // namespace

Range Greeting::next() const { return state_ == State::hailing || checking_ ? hail() : *survey_.next(); }

void Greeting::hail_with(const Answer& answer) {
    if (answer.frames.empty()) {
        hails_.erase(hails_.begin());
        state_ = hails_.empty() ? State::absent : State::hailing;
        return;
    }
    state_ = survey_.next() ? State::surveying : State::done;
    if (survey_.next() == hail()) {
        take(answer);
    }
}

void Greeting::take(const Answer& answer) {
    const Frame* reply = answer.frames.empty() ? nullptr : &answer.frames.front();
    if (state_ == State::hailing) {
        hail_with(answer);
    } else if (checking_) {
        // Some devices ignore a read of registers that they lack. That is believed only of one that is still there.
        if (reply != nullptr) {
            pass_on(nullptr);
        } else if (++failures_ == tries_to_recognise) {
            state_ = State::absent;
        }
    } else if (reply != nullptr && (rtu::exception_in(*reply) == 0 || profile::is_refusal(*reply))) {
        hurried_ = hurried_ || failures_ > 0;
        pass_on(reply);
    } else if (++failures_ >= (answer.garbled ? tries_through_noise : survey_.profile() ? tries : tries_to_recognise)) {
        failures_ = 0;
        checking_ = true;
        const bool lasting = reply != nullptr ? rtu::exception_in(*reply) != device_busy : !answer.garbled;
        state_ = lasting ? state_ : State::absent;
    }
}

void Greeting::pass_on(const Frame* reply) {
    failures_ = 0;
    checking_ = false;
    survey_.take(reply);
    state_ = survey_.next() ? State::surveying : State::done;
}

} // namespace protocols::modbus
