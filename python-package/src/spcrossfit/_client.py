"""The Py4J connection to a gateway."""

import contextlib
import logging
import socket
from typing import Any

from py4j.java_gateway import GatewayClient, GatewayConnection, GatewayParameters, JavaGateway

# A lost connection is reported as an error, so Py4J need not print its traceback as well.
logging.getLogger("py4j").addHandler(logging.NullHandler())


class Client(GatewayClient):  # type: ignore[misc]
    """Safe for several threads: each command has a connection to itself."""

    def __init__(self, port: int, token: str) -> None:
        # Py4J's own memory management would talk to Java from the garbage collector, in a forked
        # child too, so the gateway itself forgets calls once they are closed.
        parameters = GatewayParameters(port=port, auth_token=token, enable_memory_management=False)
        super().__init__(gateway_parameters=parameters)
        self._idle: list[Any] = []
        self._open: set[Any] = set()
        self._gateway = JavaGateway(gateway_parameters=parameters)
        self._gateway.set_gateway_client(self)

    def new_call(self) -> Any:
        return self._gateway.entry_point.newCall()

    def send_command(self, command: str, retry: bool = True, binary: bool = False) -> Any:
        """Replaces Py4J's, which resends commands and prints a traceback on Ctrl-C."""
        try:
            connection = self._idle.pop()
        except IndexError:
            connection = None
        try:
            if connection is None:
                connection = GatewayConnection(self.gateway_parameters, self.gateway_property)
                self._open.add(connection)
                connection.start()
                connection.socket.settimeout(None)  # whatever socket.setdefaulttimeout says
            response = connection.send_command(command)
        except BaseException:
            if connection is not None:
                # Its reply may still come, and must not be read as another's.
                self._drop(connection)
            raise
        self._idle.append(connection)
        return response

    def release(self) -> None:
        self._idle.clear()
        for connection in list(self._open):
            self._drop(connection)

    def _drop(self, connection: Any) -> None:
        """Closes the descriptor without a shutdown, which would also cut a parent process off."""
        self._open.discard(connection)
        with contextlib.suppress(OSError):
            socket.close(connection.socket.detach())
