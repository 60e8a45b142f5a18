"""The fixed cast: a firm with an owner, an editor and a reader, and an outsider who owns another firm."""

import pytest
from django.contrib.auth.models import User
from django.test import Client
from rest_framework.test import APIClient

from eia.accounts import tokens
from eia.accounts.models import Membership, Organization

PASSWORD = "correct horse battery"


def member(name, organization, role):
    user = User.objects.create_user(name, f"{name}@example.com", PASSWORD)
    Membership.objects.create(user=user, organization=organization, role=role)
    return user


@pytest.fixture
def organization(db):
    return Organization.objects.create(name="テスト環境調査")


@pytest.fixture
def other_organization(db):
    return Organization.objects.create(name="テスト協力会社")


@pytest.fixture
def owner(organization):
    return member("owner", organization, "owner")


@pytest.fixture
def editor(organization):
    return member("editor", organization, "editor")


@pytest.fixture
def reader(organization):
    return member("reader", organization, "reader")


@pytest.fixture
def outsider(other_organization):
    return member("outsider", other_organization, "owner")


@pytest.fixture
def client_for():
    """`client_for(user)` is a Django test client, signed in."""

    def make(user):
        client = Client()
        client.force_login(user)
        return client

    return make


@pytest.fixture
def api_for():
    """`api_for(user)` is a DRF test client with a token for the user's organization; `.key` is the token."""

    def make(user, scope="write"):
        client = APIClient()
        _, client.key = tokens.issue(user, user.memberships.first().organization, "test", scope)
        client.credentials(HTTP_AUTHORIZATION=f"Token {client.key}")
        return client

    return make
