//! A device's data items, as its model describes them.

use super::node::Node;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Device {
    pub name: String,
    pub uuid: String,
    pub items: Vec<Item>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Item {
    pub id: String,
    /// What else an adapter may call it.
    aliases: [String; 2],
    /// It is empty for what has no plain value, such as a condition.
    pub kind: String,
    pub sub_type: String,
    /// Its component's id, and the axis if that is a linear one.
    pub component: String,
    pub axis: Option<usize>,
    pub in_work_frame: bool,
    pub native_unit: String,
    /// How many fields follow its key in SHDR.
    pub fields: usize,
}

impl Device {
    pub fn all_in(document: &Node) -> Vec<Self> {
        let device = |node: &Node| {
            let is_work = |system: &&Node| system.attribute("type") == "OBJECT";
            let systems = node.named("CoordinateSystem").into_iter().filter(is_work);
            let work_frames: Vec<&str> = systems.map(|system| system.attribute("id")).collect();
            let items = items_of(node, node, &work_frames);
            Self { name: node.attribute("name").into(), uuid: node.attribute("uuid").into(), items }
        };
        document.named("Device").into_iter().map(device).filter(|device| !device.items.is_empty()).collect()
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.name == name || self.uuid == name
    }

    /// By its id, name or source.
    pub fn item(&self, key: &str) -> Option<&Item> {
        let by_alias =
            || self.items.iter().find(|item| !key.is_empty() && item.aliases.iter().any(|alias| alias == key));
        self.items.iter().find(|item| item.id == key).or_else(by_alias)
    }
}

fn items_of(node: &Node, component: &Node, work_frames: &[&str]) -> Vec<Item> {
    let items = |child: &Node| match (child.name.as_str(), child.attribute("id")) {
        ("DataItem", _) => vec![Item::new(child, component, work_frames)],
        (_, "") => items_of(child, component, work_frames),
        _ => items_of(child, child, work_frames),
    };
    node.children.iter().flat_map(items).collect()
}

impl Item {
    fn new(node: &Node, component: &Node, work_frames: &[&str]) -> Self {
        let (own, kind) = (|name| node.attribute(name).to_owned(), node.attribute("type"));
        let fields = match (node.attribute("category"), kind, node.attribute("representation")) {
            ("CONDITION", ..) | (_, "ALARM", _) => 5,
            (.., "TIME_SERIES") => 3,
            (_, "MESSAGE", _) => 2,
            _ => 1,
        };
        let source = node.named("Source").first().map(|source| source.text.clone());
        let axis = component.attribute("name").trim_end_matches('1').to_ascii_uppercase();
        let in_work_frame = match (node.attribute("coordinateSystem"), node.attribute("coordinateSystemIdRef")) {
            // The standard's default is the machine's frame for an axis, and the work's for a path.
            ("", "") => kind == "PATH_POSITION",
            (frame, id) => frame == "WORK" || work_frames.contains(&id),
        };
        Self {
            id: own("id"),
            aliases: [own("name"), source.unwrap_or(own("Source"))],
            kind: if fields == 1 { kind.into() } else { String::new() },
            sub_type: own("subType"),
            component: component.attribute("id").into(),
            axis: ["X", "Y", "Z"].iter().position(|name| *name == axis && component.name == "Linear"),
            in_work_frame,
            native_unit: own("nativeUnits"),
            fields,
        }
    }
}
