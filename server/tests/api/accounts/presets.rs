//! The roles that the form for a new role offers, alone and together.

use picket_api::auth::role_presets;
use reqwest::Method;
use serde_json::json;

use super::ROLES;
use crate::support::Setup;

#[tokio::test]
async fn no_combination_of_presets_reaches_what_another_member_has_not_shared() {
    let server = Setup::accounts().start().await;
    let admin = server.first_admin().await;
    let presets = role_presets();
    for role in &presets {
        let definition = json!({"permissions": role.permissions, "scope": role.scope});
        admin.send_json(Method::PUT, &format!("{ROLES}/{}", role.name), definition).await.ok();
    }
    let other = server.member(&admin, "other", &["own-pictures", "family"]).await;
    let kept = [other.add("diary", "").await, other.add("gift", "family, private").await];
    let party = other.add("party", "family").await;
    let member = server.member(&admin, "member", &["own-pictures"]).await;
    member.add("mine", "").await;

    for combination in 0..1 << presets.len() {
        let chosen = presets.iter().enumerate().filter(|(place, _)| combination >> place & 1 == 1);
        let roles = Vec::from_iter(chosen.map(|(_, role)| role.name.as_str()));
        admin.send_json(Method::PATCH, &member.admin_path().await, json!({"roles": roles})).await.ok();
        if roles.is_empty() {
            member.list(&[]).await.expect(403);
            continue;
        }
        let has = |role| roles.contains(&role);
        let is_family = roles.iter().any(|role| *role != "own-pictures");
        let expected = [has("own-pictures").then_some("mine"), is_family.then_some("party")];
        assert_eq!(member.find("").await, Vec::from_iter(expected.into_iter().flatten()), "{roles:?}");
        for image in &kept {
            assert_ne!(
                member.change_tags(image, json!({"remove": ["private"]})).await.status,
                200,
                "{roles:?}"
            );
        }
        let may_tag = member.change_tags(&party, json!({"add": ["cake"]})).await.status == 200;
        assert_eq!(may_tag, has("tagger"), "{roles:?}");
        assert_ne!(member.delete_image(&party).await.status, 204, "{roles:?}");
    }

    admin.send_json(Method::PATCH, &member.admin_path().await, json!({"roles": ["contributor"]})).await.ok();
    member.add("contributed", "family").await;
    assert_eq!(other.find("").await, ["contributed", "diary", "gift", "party"]);
}
