"""An MQTT 3.1.1 client with no thread and no queue of its own, so that it adds next to nothing to a latency."""

import select
import socket
import time

import rig

CONNECT, CONNACK, PUBLISH, SUBSCRIBE, SUBACK = 0x10, 0x20, 0x30, 0x82, 0x90


def counted(text):
    return len(text.encode()).to_bytes(2) + text.encode()


class Client:
    def __init__(self, stack, port, *filters):
        self.socket = stack.enter_context(rig.connect(port))
        self.buffer = b""
        self.send(CONNECT, counted("MQTT") + b"\x04\x02\x00\x00" + counted(""))
        self.expect(bytes([CONNACK, 2, 0, 0]))
        if filters:
            self.send(SUBSCRIBE, b"\x00\x01" + b"".join(counted(topic) + b"\x00" for topic in filters))
            self.expect(bytes([SUBACK, 2 + len(filters), 0, 1]) + bytes(len(filters)))

    def fileno(self):
        return self.socket.fileno()

    def expect(self, packet):
        if self.socket.recv(len(packet)) != packet:
            raise ConnectionError("the broker refuses")

    def send(self, kind, body):
        head, size = [kind], len(body)
        while size > 127:
            head.append(size & 127 | 128)
            size >>= 7
        self.socket.sendall(bytes([*head, size]) + body)

    def publish(self, topic, payload):
        """Retained and at QoS 1, as the gateway does."""
        self.send(PUBLISH | 0b011, counted(topic) + b"\x00\x01" + payload)

    def receive(self):
        """Reads once. Gives the time, topic and payload of each message that is now complete."""
        chunk = self.socket.recv(65536)
        arrived = time.monotonic()
        if not chunk:
            raise ConnectionError("the broker hung up")
        # A delayed acknowledgement would make the broker hold its next message back.
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
        self.buffer += chunk
        messages = []
        while packet := self.take_packet():
            kind, body = packet
            if kind & 0xF0 == PUBLISH:
                end = 2 + int.from_bytes(body[:2])
                messages.append((arrived, body[2:end].decode(), body[end:]))
        return messages

    def take_packet(self):
        size = 0
        for place, byte in enumerate(self.buffer[1:5]):
            size |= (byte & 127) << 7 * place
            if byte < 128:
                start = place + 2
                if len(self.buffer) < start + size:
                    break
                packet = self.buffer[0], self.buffer[start : start + size]
                self.buffer = self.buffer[start + size :]
                return packet
        return None

    def messages(self, patience):
        """Until none has come for `patience` seconds."""
        while select.select([self], [], [], patience)[0]:
            yield from self.receive()
