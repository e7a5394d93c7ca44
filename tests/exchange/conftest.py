import pytest

PACKAGES = """java.util java.net java.time jakarta.servlet.http jakarta.ws.rs jakarta.ws.rs.core
org.springframework.web.bind.annotation com.nimbusds.jose com.nimbusds.jwt"""


@pytest.fixture
def code(tmp_path):
    def write(members, others=""):
        imports = "".join(f"import {package}.*;\n" for package in PACKAGES.split())
        (tmp_path / "OAuth.java").write_text(
            f"package shop;\n{imports}public class OAuth {{\n{members}\n}}\n{others}\n"
        )
        return tmp_path

    return write
