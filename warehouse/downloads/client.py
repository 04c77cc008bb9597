"""HTTP for one publisher: patient with failures that pass, and careful with credentials."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from itertools import count
from pathlib import Path
from time import sleep
from typing import Protocol

import httpx

from cohortcast import __version__
from cohortcast.warehouse.downloads.reply import RefusedError, Reply
from cohortcast.warehouse.downloads.settings import Service, parse_url
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.progress import Progress

ATTEMPTS = 5
FAILURES_OF_AN_OUTAGE = 3
MAX_PAUSE_SECONDS = 300
MAX_REDIRECTS = 10
MAX_BYTES = 2 * 10**9
POLL_SECONDS = 5
QUEUE_SECONDS = 3000
_CONNECT_SECONDS = 15
_PASSING_STATUSES = {408, 429, 500, 502, 503, 504}


class Listener(Protocol):
    """Whoever tells the user what is happening."""

    def saved(self, path: Path, is_new: bool) -> None: ...

    def warn(self, text: str) -> None: ...

    @property
    def progress(self) -> Progress: ...


class _PassingError(Exception):
    """A failure that another attempt may not meet."""

    def __init__(self, reason: str, pause: float = 0) -> None:
        super().__init__(reason)
        self.pause = pause


class Client:
    def __init__(self, service: Service, scratch: Path, timeout: float, listener: Listener) -> None:
        self.service = service
        self.base_url = service.base_url()
        self.listener = listener
        self.secret_headers: dict[str, str] = {}
        self.secrets: list[str] = []
        self.explain: Callable[[Reply], str] = lambda reply: ""  # the reason in an error page
        self._failures_in_a_row = 0
        self._bodies = (scratch / f"{service.name}-{number}" for number in count())
        try:
            self._http = httpx.Client(
                timeout=httpx.Timeout(timeout, connect=min(timeout, _CONNECT_SECONDS)),
                # Bytes are kept as sent: httpx would unpack only the first member of a gzip file.
                headers={"Accept-Encoding": "identity", "User-Agent": f"cohortcast/{__version__}"},
            )
        except (ImportError, OSError, ValueError, httpx.InvalidURL) as error:
            # The error's own text may hold the proxy's password.
            raise UserError(
                f"The network settings are unusable ({type(error).__name__}). "
                "Check HTTPS_PROXY, ALL_PROXY and SSL_CERT_FILE."
            ) from None

    def close(self) -> None:
        self._http.close()

    def url(self, path: str, query: Mapping[str, str] | None = None) -> str:
        return str(httpx.URL(f"{self.base_url}{path}", params=query))

    def fetch(
        self,
        url: str,
        form: Mapping[str, str] | None = None,
        is_whole: Callable[[Reply], bool] = lambda reply: True,
    ) -> Reply:
        """GET, or POST a form, and try again after time-outs, overload and broken transfers."""
        attempts = count(1)
        while True:
            try:
                reply = self._follow(httpx.URL(url), form)
                if reply.is_whole and is_whole(reply):
                    self._failures_in_a_row = 0
                    return reply
                raise _PassingError("the file arrived cut off or damaged")
            except _PassingError as failure:
                self._pause(next(attempts), failure)

    def polls(self, job: str) -> Iterator[None]:
        """Yields whenever it is time to ask after a queued job, and gives up in the end."""
        with self.listener.progress(f"Waiting for {self.service.name} to prepare {job}", None):
            for _ in range(QUEUE_SECONDS // POLL_SECONDS):
                sleep(POLL_SECONDS)
                yield
        raise RefusedError(f"it was still queued after {QUEUE_SECONDS // 60} minutes")

    def quote(self, text: object) -> str:
        """A server's words, short and without the credentials that it may have echoed."""
        words = str(text)
        for secret in sorted(filter(None, self.secrets), key=len, reverse=True):
            words = words.replace(secret, "***")
        return " ".join(words.split())[:300].rstrip(".")

    def _pause(self, attempt: int, failure: _PassingError) -> None:
        name, reason = self.service.name, self.quote(failure)
        if failure.pause > MAX_PAUSE_SECONDS:
            raise UserError(
                f"{name} is busy ({reason}). Try again in {failure.pause / 60:.0f} minutes."
            )
        if attempt == ATTEMPTS:
            raise self._given_up(reason)
        pause = max(failure.pause, 2 ** (attempt - 1))
        self.listener.warn(f"{name}: {reason}. Trying again in {pause:.0f} s.")
        sleep(pause)

    def _given_up(self, reason: str) -> UserError:
        """One request that keeps failing is that file's loss. Several in a row are an outage."""
        self._failures_in_a_row += 1
        problem = (
            f"{self.service.name} at {self.base_url} failed {ATTEMPTS} times: {reason}. Check your "
            f"connection and proxy, or try later. If the service has moved, set "
            f"{self.service.variable('URL')}"
        )
        if self._failures_in_a_row < FAILURES_OF_AN_OUTAGE:
            return RefusedError(problem)
        return UserError(f"{problem}.")

    def _follow(self, url: httpx.URL, form: Mapping[str, str] | None) -> Reply:
        for _ in range(MAX_REDIRECTS):
            response, body = self._send(url, form)
            if not response.has_redirect_location:
                return Reply(response.status_code, str(url), body)
            target = parse_url(response.headers["Location"], relative_to=url)
            if target is None or (url.scheme, target.scheme) == ("https", "http"):
                raise RefusedError("the server redirected to an invalid or unencrypted address")
            if form is not None and not self._is_home(target):
                raise UserError(
                    f"{self.service.name} redirects to {self.quote(target.netloc.decode())}, and "
                    "your credentials are not sent to another host. If you trust it, set "
                    f"{self.service.variable('URL')} to the new address."
                )
            url, form = target, form if response.status_code in (307, 308) else None
        raise RefusedError(f"the server redirected {MAX_REDIRECTS} times in a row")

    def _send(self, url: httpx.URL, form: Mapping[str, str] | None) -> tuple[httpx.Response, Path]:
        request = self._http.build_request("GET" if form is None else "POST", url, data=form)
        if self._is_home(url):
            request.headers.encoding = "utf-8"
            request.headers.update(httpx.Headers(self.secret_headers, encoding="utf-8"))
        else:
            request.headers.pop("Cookie", None)
        try:
            response = self._http.send(request, stream=True)
            try:
                if response.status_code in _PASSING_STATUSES:
                    raise _PassingError(self._complaint(response), _retry_after(response))
                return response, self._receive(response)
            finally:
                response.close()
        except httpx.TimeoutException:
            raise _PassingError("no answer in time") from None
        except (httpx.TransportError, httpx.InvalidURL) as error:
            raise _PassingError(f"the connection failed ({error})") from None

    def _complaint(self, response: httpx.Response) -> str:
        status, reason = response.status_code, ""
        # The status and its Retry-After count even if the page that explains them breaks off.
        with suppress(httpx.TransportError):
            reply = Reply(status, str(response.url), self._receive(response))
            reason = self.explain(reply) if reply.is_whole else ""
        return f"HTTP status {status}, {reason}" if reason else f"HTTP status {status}"

    def _receive(self, response: httpx.Response) -> Path:
        body = next(self._bodies)
        length = response.headers.get("Content-Length", "")
        total = int(length) if length.isdecimal() else None
        description = f"Downloading from {self.service.name}"
        with body.open("wb") as file, self.listener.progress(description, total) as advance:
            for chunk in response.iter_raw():
                advance(file.write(chunk))
                if max(file.tell(), total or 0) > MAX_BYTES:
                    raise RefusedError(f"the file is larger than {MAX_BYTES / 1e9:g} GB")
        return body

    def _is_home(self, url: httpx.URL) -> bool:
        return (url.scheme, url.netloc) == (self.base_url.scheme, self.base_url.netloc)


def _retry_after(response: httpx.Response) -> float:
    """The pause that the server asks for, in seconds or as a date."""
    text: str = response.headers.get("Retry-After", "")
    try:
        if text.isdecimal():
            return float(text)
        return (parsedate_to_datetime(text) - datetime.now(UTC)).total_seconds()
    except (TypeError, ValueError):
        return 0
