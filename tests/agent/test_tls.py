"""A CA as `man mosquitto-tls` makes it: no key usage, and certificates without extensions."""

import ssl
import subprocess

import pytest

from tests.support.site import HOST, program


def openssl(folder, words):
    command = [program("openssl"), *words.split()]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)


@pytest.fixture
async def config(site, monkeypatch):
    create = ssl.create_default_context

    def as_on_3_13(**keys):
        context = create(**keys)
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        return context

    monkeypatch.setattr(ssl, "create_default_context", as_on_3_13)
    folder, new = site.folder, "req -new -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256"
    for ca in ("ca", "other"):
        openssl(
            folder, f"{new} -x509 -extensions v3_ca -subj /CN=ca -keyout {ca}.key -out {ca}.crt"
        )
    openssl(folder, f"{new} -subj /CN=localhost -keyout server.key -out server.csr")
    openssl(folder, "x509 -req -in server.csr -CA ca.crt -CAkey ca.key -CAcreateserial -out crt")
    await site.start_broker(
        "allow_anonymous true", f"certfile {folder}/crt", f"keyfile {folder}/server.key"
    )
    signs = {"gate": {"url": "simulator://"}}
    return lambda host, ca: site.configure(signs, host=host, tls={"ca_file": ca})


async def test_it_is_trusted_and_chain_and_host_name_are_still_checked(config, cli):
    _, out, err = await cli("status", "--config", config("localhost", "ca.crt"))
    assert "0 of 1 online" in out, err
    for host, ca, words in (
        ("localhost", "other.crt", "certificate verify failed"),
        (HOST, "ca.crt", "mismatch"),
    ):
        _, out, err = await cli("status", "--config", config(host, ca))
        assert (out, words in err) == ("", True), err
