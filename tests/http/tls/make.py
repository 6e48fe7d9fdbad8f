"""Makes a certificate authority that only the tests trust, and its certificate for `localhost`.

It also serves `books.invalid`, for a server that only a test's proxy can reach.
"""

from datetime import datetime
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

here = Path(__file__).parent
ca_key, key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))


def certify(file, name, key, extension):
    certificate = (
        x509.CertificateBuilder()
        .subject_name(x509.Name.from_rfc4514_string(f"CN={name}"))
        .issuer_name(x509.Name.from_rfc4514_string("CN=test-ca"))
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(datetime(2020, 1, 1))
        .not_valid_after(datetime(2120, 1, 1))
        .add_extension(extension, critical=False)
        .sign(ca_key, hashes.SHA256())
    )
    (here / file).write_bytes(certificate.public_bytes(Encoding.PEM))


certify("ca.pem", "test-ca", ca_key, x509.BasicConstraints(ca=True, path_length=None))
names = [x509.DNSName("localhost"), x509.DNSName("books.invalid")]
certify("localhost.pem", "localhost", key, x509.SubjectAlternativeName(names))
pem = key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
(here / "localhost.key").write_bytes(pem)
